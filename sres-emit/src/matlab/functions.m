% Functions of real or complex arrays, with the run-time solver's principal values.

function result = sres_apply(kind, given)
  % Each row of what is given is one argument.
  x = given(1, :);
  switch kind
    case 'sqrt'
      result = sqrt(sres_above_cut(x));
    case 'sin'
      result = sin(x);
    case 'cos'
      result = cos(x);
    case 'abs'
      result = x .* (1 - 2 * (real(x) < 0));
    case 'sign'
      result = 1 - 2 * (real(x) < 0);
    case 'select'
      below = real(x) < real(given(2, :));
      result = given(4, :);
      result(below) = given(3, below);
    case 'power_of_two'
      sizes = max(abs(real(x)), abs(imag(x)));
      [~, powers] = log2(sizes);
      result = 2 .^ (powers - 1);
      result(~(isfinite(sizes) & sizes >= 2^-1022)) = 1;
    case 'atan2'
      result = sres_atan2(x, given(2, :));
    case 'asin'
      result = sres_atan2(x, sqrt(sres_above_cut((1 - x) .* (1 + x))));
    case 'acos'
      result = sres_atan2(sqrt(sres_above_cut((1 - x) .* (1 + x))), x);
    case 'exp'
      result = exp(x);
    case 'log'
      result = log(sres_above_cut(x));
    case 'power'
      exponents = given(2, :);
      result = sres_above_cut(x) .^ exponents;
      is_real = imag(x) == 0 & imag(exponents) == 0 & (real(x) >= 0 | exponents == round(exponents));
      result(is_real) = real(x(is_real)) .^ real(exponents(is_real));
  end
end

function x = sres_above_cut(x)
  % Adding zero puts a negative number on the upper side of the branch cut.
  x = complex(real(x), imag(x) + 0);
end

function result = sres_atan2(y, x)
  result = -1i * log(sres_above_cut((x + 1i * y) ./ sqrt(sres_above_cut(x .* x + y .* y))));
  is_real = imag(x) == 0 & imag(y) == 0;
  result(is_real) = atan2(real(y(is_real)) + 0, real(x(is_real)));
end
