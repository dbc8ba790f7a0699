//! Data files as people save them: the same instances, or an error that names the row and the cause.

use crate::folder::{Folder, real_parts};

/// Its one root is its inputs, flat.
const ECHO: &str = r#"
inputs = ["A[2,3]", "k"]
unknowns = ["x[7]"]
equations = ["x = [vec(A); k]"]
"#;

const INSTANCES: [[f64; 7]; 2] = [
    [1.5, -2.0, 3.0, 4.0, 5.0, 6.0, 0.001],
    [7.0, 8.0, 9.0, 10.0, 11.0, 12.0, 13.25],
];
const CSV: &str = "1.5,-2,3,4,5,6,1e-3\n7,8,9,10,11,12,13.25\n";
const FIRST: &str = r#"{"A": [[1.5, 3, 5], [-2, 4, 6]], "k": 0.001}"#;
const SECOND: &str = r#"{"id": "b}", "k": 13.25, "A": [[7, 9, 11], [8, 10, 12]]}"#;

fn echo() -> Folder {
    let folder = Folder::with("echo.toml", ECHO);
    folder.run("sres gen echo.toml --effort 0");
    folder
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The table, with the cells of its first rows as Python prints the numbers of this type.
fn wrapped(kind: &str, rows: usize) -> String {
    let row = |(place, row): (usize, &str)| match place < rows {
        true => format!("{kind}({})\n", row.replace(',', &format!("),{kind}("))),
        false => format!("{row}\n"),
    };
    CSV.lines().enumerate().map(row).collect()
}

#[test]
fn a_row_that_counts_from_zero_is_data_where_it_can_be_no_header() {
    let (folder, counting) = (echo(), "0,1,2,3,4,5,6\n");
    for (data, instances) in [
        (counting.to_owned(), 1),
        (counting.repeat(3), 2),
        (format!("a,b,c,d,e,f,g\n{counting}{CSV}"), 3),
        (format!("0.0,1,2,3,4,5,6\n{CSV}"), 3),
    ] {
        let answers = folder
            .feed(0, "sres solve solvers - --json", &data)
            .objects();
        assert_eq!(answers.len(), instances, "{data}");
        assert_eq!(
            real_parts(&answers[0]),
            [[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0]]
        );
    }
}

#[test]
fn every_form_gives_the_same_instances() {
    let texts = [
        CSV.into(),
        format!("\u{feff}{}", CSV.replace('\n', "\r\n")),
        CSV.replace('\n', "\r"),
        CSV.replace(',', ";").replace('.', ","),
        CSV.replace(',', "\t").replace('.', ","),
        CSV.replace(',', "   "),
        CSV.replace(',', " , ").replace('-', "−"),
        CSV.replace('\n', ",,\n,,,,\n\n"),
        CSV.replace(',', "\",\"")
            .replace('\n', "\"\n\"")
            .replacen("1.5", "\"1.5", 1),
        format!("Measurements of 3 May 2024\n\na,b,c,d,e,f,g\n{CSV}# the end\n"),
        format!("sep=;\n{}", CSV.replace(',', ";")),
        ",a,b,c,d,e,f,g\n0,1.5,-2,3,4,5,6,1e-3\n1,7,8,9,10,11,12,13.25\n".into(),
        "k,note,A11,A12,A13,A21,A22,A23\n0.001,x,1.5,3,5,-2,4,6\n13.25,y,7,9,11,8,10,12\n".into(),
        ",0,1,2,3,4,5,6\n0,1.5,-2,3,4,5,6,1e-3\n1,7,8,9,10,11,12,13.25\n".into(),
        format!("0,1,2,3,4,5,6\n{CSV}"),
        format!("Run 7\n0;1;2;3;4;5;6\n{}", CSV.replace(',', ";")),
        CSV.replacen('\n', "\n0,1,2,3,4,5,6\n", 1)
            .replacen("1.5", "0,1,2,3,4,5,6\n1.5", 1),
        ",0.0,1.0,2.0,3.0,4.0,5.0,6.0\n0,1.5,-2,3,4,5,6,1e-3\n1,7,8,9,10,11,12,13.25\n".into(),
        "frame,0,1,2,3,4,5,6\n7,1.5,-2,3,4,5,6,1e-3\n9,7,8,9,10,11,12,13.25\n".into(),
        ",Unnamed: 0,0,1,2,3,4,5,6\n0,0,1.5,-2,3,4,5,6,1e-3\n1,1,7,8,9,10,11,12,13.25\n".into(),
        "     0  1  2  3  4  5  6\n0  1.5 -2  3  4  5  6  1e-3\n1  7 8 9 10 11 12 13.25\n".into(),
        wrapped("np.float64", 1),
        wrapped("numpy.float32", 2),
        format!(
            "A(1),A(2),A(3),A(4),A(5),A(6),k\n{}",
            wrapped("np.float64", 2)
        ),
        "k,A1,A2,A3,A4,A5,A6\ns,m,m,m,m,m,m\n0.001,1.5,-2,3,4,5,6\n13.25,7,8,9,10,11,12\n".into(),
        format!("{FIRST}\n\n{SECOND}"),
        format!(
            "\u{feff}[\r\n{},\r\n{SECOND}\r\n]\r\n",
            FIRST.replace(", ", ",\r\n  ")
        ),
    ];
    let encoded = [
        utf16(&format!("\u{feff}{CSV}"), u16::to_le_bytes),
        utf16(CSV, u16::to_be_bytes),
        utf16(&format!("\u{feff}{FIRST}\r\n{SECOND}"), u16::to_le_bytes),
        [b"Me\xdfwerte\n", CSV.as_bytes()].concat(),
    ];
    let folder = echo();
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        folder.write("data", &bytes);
        let shown = String::from_utf8_lossy(&bytes);
        println!("{shown}");
        let answers = folder.run("sres solve solvers data --json").objects();
        assert_eq!(
            answers.iter().flat_map(real_parts).collect::<Vec<_>>(),
            INSTANCES,
            "{shown}"
        );
    }
}

#[test]
fn wrong_data_names_its_place_and_cause() {
    let folder = echo();
    for (data, words) in [
        ("", "no instance"),
        ("a,b,c,d,e,f,g\n", "no instance"),
        (
            "1,2,3,4,5,6\n",
            "row 1: it has 6 values, but an instance needs 7",
        ),
        (
            "1,2,3,4,5,6,7\n\n1,2,x,4,5,6,7\n",
            "row 3: column 3 (A[1,2]) holds `x`",
        ),
        ("1,2,,4,5,6,7\n", "row 1: column 3 (A[1,2]) is empty"),
        (
            &format!("{}\n{CSV}", ["mpf(1.5)"; 7].join(",")),
            "row 1: column 1 (A[1,1]) holds `mpf(1.5)`",
        ),
        ("#N/A,2,3,4,5,6,7\n", "row 1: column 1"),
        ("1,5,2,5,3,4,5,6,7\n", "decimal commas"),
        ("1,234\t2\t3\t4\t5\t6\t7\n", "decimals or thousands"),
        ("1.234;2,5;3;4;5;6;7\n", "mixes decimal points and commas"),
        ("k,A1,A2,A3,A4,A5,B6\n1,2,3,4,5,6,7\n", "has k before A"),
        (&format!("// two views\n{FIRST}"), "row 2: this is JSON"),
        ("PK\u{3}\u{4}", "spreadsheet"),
        (
            r#"{"A": [[1, 2], [3, 4], [5, 6]], "k": 1}"#,
            "`A` is transposed",
        ),
        (r#"{"A": [1, 2, 3, 4, 5, 6], "k": 1}"#, "not a list of rows"),
        (
            r#"{"A": [[1, 2, 3], [4, 5, 6]], "K": 1}"#,
            "`k` is missing, and `K` is no input",
        ),
        (
            r#"{"A": [[1, 2, 3], [4, 5, 6]], "k": 1, "k": 2}"#,
            "given twice",
        ),
        (
            r#"{"A": [[1, 2, 3], [4, 5, null]], "k": 1}"#,
            "not a number",
        ),
        (
            &format!("{FIRST}\n{{\"k\": 1,"),
            "line 2: this is not valid JSON",
        ),
        (&format!("[{FIRST},"), "before its list is closed"),
    ] {
        folder.write("data", data);
        folder.fails(2, "sres solve solvers data", words);
    }
}
