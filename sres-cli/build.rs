//! Builds the catalogue into the binary: a table of every file in `problems/` and `problems/hard/`.

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").ok_or("no manifest")?);
    // In a checkout `problems` is a link to the workspace's folder, and in a package it is a copy.
    // Where Git makes no links, as on Windows, it is a plain file.
    let folder = [
        package.join("problems"),
        package.join("..").join("problems"),
    ]
    .into_iter()
    .find(|folder| folder.is_dir())
    .ok_or("the folder `problems` is missing")?;
    println!("cargo::rerun-if-changed={}", folder.display());

    let mut entries = Vec::new();
    for entry in fs::read_dir(&folder)?.chain(fs::read_dir(folder.join("hard"))?) {
        let path = entry?.path();
        let file = path.file_name().unwrap_or_default().to_string_lossy();
        if let Some(name) = file
            .strip_suffix(".toml")
            .filter(|_| !file.starts_with('.'))
        {
            entries.push((name.to_owned(), path.clone()));
        }
    }
    entries.sort();

    let mut table = String::from("&[\n");
    for (name, path) in entries {
        writeln!(table, "({name:?}, include_bytes!({path:?})),")?;
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("no output folder")?);
    Ok(fs::write(out.join("catalogue.rs"), table + "]")?)
}
