//! The solver file.

use std::fs;

use serde_json::{Value, json};
use sres_core::{Method, Options, Problem, Solver, generate, measure, write_whole};
use sres_poly::Rng;

use crate::experiment::test_options;
use crate::{
    CONICS, CONICS_TEXT, FIVE_POINT, assert_roots, fixture, is_near, quick, real, seeds, solver,
    system,
};

fn refusal(text: &str) -> String {
    Solver::from_json(text).unwrap_err().to_string()
}

fn edited(solver: &Solver, edit: impl FnOnce(&mut Value)) -> String {
    let mut value = serde_json::from_str(&solver.to_json()).unwrap();
    edit(&mut value);
    value.to_string()
}

#[test]
fn a_saved_solver_gives_the_same_bytes_and_the_same_roots() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("five.sres.json");
    FIVE_POINT.save(&path).unwrap();
    let loaded = Solver::load(&path).unwrap();
    assert_eq!(loaded.to_json(), fs::read_to_string(&path).unwrap());
    assert_eq!(loaded.accuracy(), FIVE_POINT.accuracy());
    assert!(loaded.accuracy().unwrap().mean <= -15.0);
    let inputs = crate::scenes::random_views(&mut Rng::with_seed(0)).0;
    assert_eq!(
        loaded.solve(&inputs).unwrap(),
        FIVE_POINT.solve(&inputs).unwrap()
    );

    let rootless = solver(&system("x", "x; x - 1"));
    assert_eq!(
        Solver::from_json(&rootless.to_json()).unwrap().root_count(),
        0
    );
}

fn solvers_of_version(version: u32) -> Vec<Solver> {
    let entries = fs::read_dir(fixture(&format!("version_{version}"))).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().unwrap() == "json");
    paths.sort();
    let load = |path| Solver::load(path).unwrap_or_else(|error| panic!("{path:?}: {error}"));
    paths.iter().map(load).collect()
}

#[test]
fn solver_files_of_every_version_still_open_and_solve() {
    let solvers = solvers_of_version(1);
    for method in [
        Method::Resultant,
        Method::Redundant,
        Method::Action,
        Method::Hidden,
        Method::U,
    ] {
        assert!(
            solvers.iter().any(|solver| solver.method() == method),
            "{method}"
        );
    }
    for solver in solvers
        .into_iter()
        .chain((2..=3).flat_map(solvers_of_version))
    {
        // Without polishing, nothing can make up for a template that is misread.
        let mut options = test_options(20);
        options.solve.polish = false;
        let stability = measure(&solver, &options).unwrap();
        let name = solver.problem().name();
        assert!(
            stability.failures == 0 && stability.mean < -10.0,
            "{name}: {:?}",
            stability.accuracy()
        );
    }
}

#[test]
fn a_file_has_the_lowest_version_that_can_hold_it() {
    for version in 1..=3 {
        for solver in solvers_of_version(version) {
            let file: Value = serde_json::from_str(&solver.to_json()).unwrap();
            assert_eq!(file["version"], version);
        }
    }
}

#[test]
fn a_back_substitution_that_does_not_fit_is_refused() {
    let solver = &solvers_of_version(2)[0];
    let edits: [fn(&mut Value); 5] = [
        |each| each["unknown"] = json!(0),
        |each| each["unknown"] = json!(9),
        |each| each["row"]["equation"] = json!(99),
        |each| each["row"]["multiplier"][0] = json!(50),
        |each| each["row"]["multiplier"] = json!([0]),
    ];
    for edit in edits {
        let text = edited(solver, |file| {
            edit(&mut file["templates"][0]["back_substitutions"][0])
        });
        assert!(refusal(&Solver::reseal(&text).unwrap()).contains("does not fit"));
    }
}

#[test]
fn a_kernels_own_template_is_kept_and_must_fit() {
    let solver = Solver::load(fixture("version_3/relpose_f_E_f_6pt.sres.json")).unwrap();
    let size = solver.kernel_size().unwrap();
    assert_ne!(size, solver.size());
    let again = Solver::from_json(&solver.to_json()).unwrap();
    assert_eq!(again.kernel_size(), Some(size));
    let text = edited(&solver, |file| {
        file["kernel"]["rows"][0]["equation"] = json!(99)
    });
    assert!(refusal(&Solver::reseal(&text).unwrap()).contains("does not fit"));
}

#[test]
fn a_problem_file_of_version_one_still_means_the_same() {
    let problem = Problem::load(fixture("version_1/problem.toml")).unwrap();
    let solver = generate(&problem, &Options::for_problem(&problem).unwrap()).unwrap();
    assert_eq!((problem.name(), solver.recipe().seed), ("ranging", 7));
    // Ranges of 5 from (0, 0) and (6, 0), in units of 2. The root below the axis is dropped.
    let solution = solver.solve(&[0., 0., 6., 0., 5., 5., 2.]).unwrap();
    assert_roots(&solution, &[real(&[3., 4.], 1)]);
    assert_eq!(solution.dropped, 1);
    let outputs = [1.5, 2., 0.75].map(Into::into);
    assert!(
        is_near(&solution.roots[0].outputs, &outputs),
        "{solution:?}"
    );
    let stability = measure(&solver, &test_options(50)).unwrap();
    assert_eq!(stability.truth_found_percent, Some(100.0));
}

/// Changes one number, or the length of one list, somewhere below `value`.
fn disturb(value: &mut Value, rng: &mut Rng) {
    match value {
        Value::Object(map) => disturb(rng.choice(map.values_mut()).unwrap(), rng),
        Value::Array(list) if !list.is_empty() => {
            let place = rng.usize(..list.len());
            match rng.u8(..8) {
                0 => _ = list.remove(place),
                1 => list.push(list[place].clone()),
                2 => list.truncate(place),
                _ => disturb(&mut list[place], rng),
            }
        }
        _ => {
            *value = json!(rng.choice([
                0,
                1,
                2,
                3,
                -1,
                30_000,
                i32::MAX.into(),
                i32::MIN.into(),
                i64::MAX
            ]))
        }
    }
}

#[test]
fn no_inconsistent_file_panics() {
    let solvers: Vec<Solver> = (1..=2).flat_map(solvers_of_version).collect();
    let mut accepted = 0;
    for seed in seeds(1500) {
        let mut rng = Rng::with_seed(seed);
        let solver = rng.choice(&solvers).unwrap();
        let key = match solver.method() {
            _ if seed % 20 == 0 => "roots",
            Method::Hidden => "hidden",
            _ => "templates",
        };
        let text = edited(solver, |file| disturb(&mut file[key], &mut rng));
        if let Ok(solver) = Solver::from_json(&Solver::reseal(&text).unwrap()) {
            accepted += 1;
            let roots = measure(&solver, &test_options(1)).unwrap().log_residuals;
            assert!(roots.iter().all(|&residual| residual < -7.0), "{text}");
        }
    }
    assert!(accepted > 50);
}

#[test]
fn no_inconsistent_reformulated_system_panics() {
    let mut solvers = solvers_of_version(3);
    solvers.retain(|solver| !solver.formulation().is_empty());
    let (mut accepted, mut refused) = (0, 0);
    for seed in seeds(300) {
        let mut rng = Rng::with_seed(seed);
        let solver = rng.choice(&solvers).unwrap();
        let text = edited(solver, |file| disturb(&mut file["reduced"], &mut rng));
        match Solver::from_json(&Solver::reseal(&text).unwrap()) {
            Ok(solver) => {
                accepted += 1;
                let inputs = vec![0.5; solver.problem().system().input_count()];
                assert!(solver.solve(&inputs).unwrap().missing <= solver.root_count());
            }
            Err(_) => refused += 1,
        }
    }
    assert!(accepted > 10 && refused > 100, "{accepted} and {refused}");
}

#[test]
fn saving_it_another_way_is_no_damage() {
    let text = CONICS.to_json();
    let sorted = edited(&CONICS, Value::sort_all_objects);
    let respelled = text.replace("\"fail_percent\": 0.0", "\"fail_percent\": 0");
    assert_ne!(respelled, text);
    let wide = text.encode_utf16().flat_map(u16::to_le_bytes);
    let mut variants = vec![[0xff, 0xfe].into_iter().chain(wide).collect::<Vec<u8>>()];
    let marked = format!("\u{feff}{text}");
    variants
        .extend([sorted, respelled, marked, text.replace('\n', "\r\n")].map(String::into_bytes));
    let file = tempfile::NamedTempFile::new().unwrap();
    for bytes in variants {
        fs::write(&file, bytes).unwrap();
        assert_eq!(Solver::load(&file).unwrap().to_json(), text);
    }
}

#[test]
fn damaged_newer_and_foreign_files_are_refused_by_name() {
    let text = CONICS.to_json();
    assert!(refusal(&text[..text.len() / 2]).contains("ends too soon"));
    assert!(refusal(&text.replace("x^2", "x^3")).contains("checksum"));
    assert!(refusal(&edited(&CONICS, |file| file["version"] = json!(4))).contains("newer"));
    for foreign in ["[]", "{}", "7", CONICS_TEXT] {
        assert!(refusal(foreign).contains("not a solver file"));
    }
    let edits: [fn(&mut Value); 5] = [
        |file| file["roots"] = json!(1000),
        |file| file["templates"] = json!([]),
        |file| file["templates"][0]["rows"][0]["equation"] = json!(9),
        |file| file["templates"][0]["basis"][0] = json!([0]),
        |file| file["templates"][0]["action"] = json!({"unknown": 2}),
    ];
    for edit in edits {
        let resealed = Solver::reseal(&edited(&CONICS, edit)).unwrap();
        assert!(refusal(&resealed).contains("damaged"));
    }
}

#[test]
fn no_changed_byte_goes_unnoticed() {
    let (text, mut rng) = (CONICS.to_json(), Rng::with_seed(3));
    for _ in 0..1000 {
        let mut bytes = text.clone().into_bytes();
        bytes[rng.usize(..text.len())] = *rng.choice(b"0123456789-,[]\"x ").unwrap();
        let changed = String::from_utf8(bytes).unwrap();
        if let Ok(solver) = Solver::from_json(&changed) {
            assert_eq!(solver.to_json(), text);
        }
    }
}

#[test]
fn a_solver_knows_whether_it_is_up_to_date() {
    let problem = |name, text: &str| Problem::parse(name, text).unwrap();
    let mut options = quick();
    options.threads = Some(1);
    assert!(CONICS.is_up_to_date(&problem("test", CONICS_TEXT), &options));
    assert!(!CONICS.is_up_to_date(&problem("other", CONICS_TEXT), &options));
    assert!(!CONICS.is_up_to_date(
        &problem("test", &CONICS_TEXT.replace("x^2", "x^3")),
        &options
    ));
    options.seed = 1;
    assert!(!CONICS.is_up_to_date(&problem("test", CONICS_TEXT), &options));
}

#[test]
fn a_whole_write_is_like_any_other_and_leaves_nothing_behind() {
    let folder = tempfile::tempdir().unwrap();
    let (plain, whole) = (folder.path().join("plain"), folder.path().join("whole"));
    fs::write(&plain, "").unwrap();
    write_whole(&whole, "first").unwrap();
    write_whole(&whole, "second").unwrap();
    let mut permissions = fs::metadata(&whole).unwrap().permissions();
    assert_eq!(permissions, fs::metadata(&plain).unwrap().permissions());

    permissions.set_readonly(true);
    fs::set_permissions(&whole, permissions).unwrap();
    assert!(write_whole(&whole, "third").is_err());
    assert!(write_whole(folder.path().join("absent").join("file"), "").is_err());
    assert_eq!(fs::read_to_string(&whole).unwrap(), "second");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}
