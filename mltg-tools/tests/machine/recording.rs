//! Recordings against the states that the simulator went through.

use std::io::Cursor;

use mltg_tools::debug::Timeline;
use mltg_tools::record::Recorder;
use mltg_tools::simulate::{Simulator, State};

use crate::{Built, start, timeline};

const MACHINE: &str = "
    state { X: 64 = 1; N: 16; once, same: 8; m: [64; 32]; }
    cycle {
        X = X * 6364136223846793005 + 1442695040888963407;
        N += 1;
        if N == 3 { once = input(); }
        if N == 5000 { same = 0; m[31] = 0; }
        if X[40] == 1 { m[X[36:33]] = X; }
        jump(X[62:60]);
    }";

fn cells(state: &State) -> Vec<u64> {
    state.cells().map(|cell| state.get(cell)).collect()
}

#[test]
fn every_step_can_be_reached_from_every_other() {
    let built = Built::plain(MACHINE, "0");
    let program = built.program();
    let mut simulator = start(&program, "");
    let states = Vec::from_iter((0..=13_000).map(|step| {
        simulator.run(step);
        cells(&simulator.state)
    }));
    let (mut timeline, mut rng) =
        (timeline(start(&program, ""), 13_000), fastrand::Rng::with_seed(3));
    let edges = [4095, 4096, 4097, 4096, 8192, 0, 13_000, 12_288, 4096, 13_000, 0];
    for step in
        edges.into_iter().chain((0..60).map(|_| rng.u64(..=13_000))).chain((4000..4200).rev())
    {
        timeline.seek(step).unwrap();
        assert_eq!(cells(&timeline.simulator.state), states[step as usize], "{step}");
    }
}

#[test]
fn a_write_is_found_although_it_changed_nothing() {
    let built = Built::plain(MACHINE, "0");
    let program = built.program();
    let mut timeline = timeline(start(&program, ""), 13_000);
    let mut writer =
        |name, step| timeline.last_write(program.cell_named(name).unwrap(), step).unwrap();
    assert_eq!([writer("same", 13_000), writer("m[31]", 13_000)], [Some(4999); 2]);
    assert_eq!(
        [writer("same", 4999), writer("m[30]", 13_000), writer("once", 3)],
        [None, None, Some(2)]
    );
}

#[test]
fn a_damaged_or_foreign_file_is_refused() {
    let built = Built::plain(MACHINE, "0");
    let program = built.program();
    let mut simulator = start(&program, "");
    simulator.ports.input = vec![7, 8];
    let file = Recorder::run(&mut simulator, 8, Vec::new()).unwrap();
    let open = |built: &Built, bytes: &[u8]| {
        let program = built.program();
        let mut timeline =
            Timeline::open(Simulator::new(&program), Box::new(Cursor::new(bytes.to_vec())))?;
        timeline.value(program.cell_named("once").unwrap(), 4)
    };
    assert_eq!(open(&built, &file).unwrap(), 7);
    for at in 0..file.len() {
        let mut damaged = file.clone();
        damaged[at] ^= 0x81;
        assert!(open(&built, &damaged).is_err() && open(&built, &file[..at]).is_err(), "{at}");
    }
    let why = |built: &Built, bytes: &[u8]| open(built, bytes).unwrap_err().to_string();
    assert!(why(&built, b"MLTG run\x02\0\0\0").contains("version 2"));
    assert!(why(&Built::plain(MACHINE, "1"), &file).contains("other microcode"));
    assert!(
        why(&Built::plain(&MACHINE.replace("N: 16", "N: 17"), "0"), &file)
            .contains("another state")
    );
    assert!(
        why(&Built::plain(&MACHINE.replace("N += 1", "N += 2"), "0"), &file)
            .contains("has changed")
    );
}
