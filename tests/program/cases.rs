use crate::assert_mentions;
use crate::common::Sandbox;

#[test]
fn a_bad_case_names_the_key_its_line_and_what_is_allowed() {
    let sandbox = Sandbox::new();
    for (text, parts) in [
        ("[flat_plate]\nmahc = 2", &["line 2", "flat_plate.mahc", "did you mean `mach`", "re_theta"][..]),
        ("[flat_plate]\n\nmach = -2", &["line 3", "flat_plate.mach", "from 0.01 to 25"]),
        ("[flat_plate]\nmach = nan", &["line 2", "flat_plate.mach", "a number"]),
        ("[flat_plate]\nmach = 'two'", &["line 2", "a number"]),
        ("\n[flat_plate]\ntemperature = 300", &["line 2", "flat_plate.mach", "missing"]),
        ("[flatplate]\nmach = 2", &["line 1", "did you mean `flat_plate`"]),
        ("[flat_plate]\nmach = 2\nmodel = 'sa'", &["line 3", "turbulence.model"]),
        (
            "[flat_plate]\nmach = 2\n[turbulence]\nmodel = 'sheilded'",
            &["line 4", "did you mean `shielded`", "sst-vm"],
        ),
        ("[flat_plate]\nmach = 2\n[turbulence.constants]\ncpope = 2", &["line 4", "did you mean `c_pope`"]),
        (
            "[flat_plate]\nmach = 2\n[turbulence]\nmodel = 'sa'\npressure_strain = 'lrr'",
            &["line 5", "not an option of `sa`"],
        ),
        (
            "[flat_plate]\nmach = 2\nwall_temperature = 300\nwall_temperature_ratio = 1",
            &["line 3", "line 4", "one of the two"],
        ),
        ("[flat_plate]\nmach = 2\n[mixing_layer]\nconvective_mach = 1", &["one flow table"]),
        ("[mixing_layer]\nfast = { mach = 1 }\nslow = { mach = 2 }", &["line 3", "mixing_layer.slow"]),
        ("[compression_ramp]\nmach = 1.5\nangle = 30", &["line 3", "too steep"]),
        ("[flat_plate]\nmach = = 2", &["line 2", "not valid TOML"]),
        ("", &["no flow table"]),
    ] {
        sandbox.write("bad.toml", text);
        let (_, error) = sandbox.expect(2, "run bad.toml");
        assert_mentions(&error, parts);
    }
    assert!(!sandbox.path("results").exists());
}

#[test]
fn a_case_reads_the_same_however_it_was_saved() {
    let (sandbox, text) =
        (Sandbox::new(), "# Re_θ\n[flat_plate]\nmach = 2.0\n[turbulence]\nmodel = \"speziale-sarkar\"\n");
    let utf16 = |mark: &str, unit: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}").encode_utf16().flat_map(unit).collect::<Vec<u8>>()
    };
    sandbox.write("case.toml", text);
    let (expected, _) = sandbox.expect(0, "check case.toml");
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace("2.0", "2").replace("speziale-sarkar", "Speziale-SARKAR").into_bytes(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        [b"# 20 \xb0C\n", text.as_bytes()].concat(),
    ] {
        sandbox.write("case.toml", bytes);
        assert_eq!(sandbox.expect(0, "check case.toml").0, expected);
    }
}

#[test]
fn every_built_in_case_prints_and_checks_and_so_does_its_resolved_form() {
    let sandbox = Sandbox::new();
    for line in sandbox.expect(0, "cases").0.lines() {
        sandbox
            .write("case.toml", sandbox.expect(0, &format!("cases {}", line.split(' ').next().unwrap())).0);
        let (resolved, _) = sandbox.expect(0, "check case.toml");
        sandbox.write("case.toml", &resolved);
        assert_eq!(sandbox.expect(0, "check case.toml").0, resolved);
    }
}

#[cfg(unix)]
#[test]
fn limits_are_refused_under_a_memory_cap() {
    let sandbox = Sandbox::new();
    std::fs::File::create(sandbox.path("huge.x")).unwrap().set_len(3 << 30).unwrap();
    sandbox.write("lying.x", "1\n90000 90000\n16200000000*1.5\n");
    sandbox.write("mesh.toml", "[mesh]\nfile = 'huge.x'\n[freestream]\nmach = 0.2");
    for line in [
        "run mixing-layer --set grid.refinement=32",
        "run huge.x",
        "run /dev/zero",
        "run mesh.toml",
        "run mesh.toml --set mesh.file=lying.x",
        "sweep flat-plate --vary flat_plate.mach=1:2:1e-12",
        "sweep flat-plate --vary flat_plate.mach=1:2:1e-3 --vary flat_plate.temperature=100:900:1",
    ] {
        let script = format!("ulimit -v 800000; exec \"$0\" {line}");
        let output = std::process::Command::new("sh")
            .args(["-c", &script, crate::common::FAVRE])
            .current_dir(sandbox.path(""))
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(2), "{line}");
        assert_mentions(&String::from_utf8_lossy(&output.stderr), &["limit"]);
    }
}
