"""From SymPy's expressions to the text of a problem file."""
