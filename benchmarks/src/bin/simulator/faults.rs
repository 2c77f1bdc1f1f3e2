//! Every wrong value of every field of every word, each traced with a good run as the oracle.

use std::io::Cursor;

use mltg_tools::debug::{Fact, GoodRun, Timeline, Verdict, Walk};
use mltg_tools::record::Recorder;
use mltg_tools::simulate::{ADDRESS, Microprogram};

use crate::start;

/// A faulty run that has not halted by then is cut off.
const LIMIT: u64 = 1000;

/// The faults, those that change the result, those traced, and the median and the most questions.
pub fn trace_all(right: &Microprogram<'_>, image: &[u8]) -> [usize; 5] {
    let good = Recorder::run(&mut start(right, image), LIMIT, Vec::new()).expect("it is in memory");
    let (mut planted, mut traced, mut questions) = (0, 0, Vec::new());
    for word in &right.words {
        let fields = right.hardware.layout.fields_of(right.store.id());
        for (id, field) in fields.filter(|(_, field)| !field.is_address) {
            let own = field.read(&right.row(word.addresses[0]));
            for value in (0..=field.bounds().1).filter(|&value| Some(value) != own) {
                let mut faulty = right.clone();
                word.addresses.iter().for_each(|&address| faulty.patch(address, id, value));
                planted += 1;
                if let Some((blamed, asked)) =
                    blame(&faulty, image, &good).expect("it is in memory")
                {
                    traced += usize::from(blamed.is_some_and(|it| word.addresses.contains(&it)));
                    questions.push(asked);
                }
            }
        }
    }
    questions.sort_unstable();
    [
        planted,
        questions.len(),
        traced,
        questions[questions.len() / 2],
        questions[questions.len() - 1],
    ]
}

fn blame(
    program: &Microprogram<'_>,
    image: &[u8],
    good: &[u8],
) -> std::io::Result<Option<(Option<u32>, usize)>> {
    let mut timeline = Timeline::record(start(program, image), LIMIT, Cursor::new(Vec::new()))?;
    let mut good = GoodRun::open(Box::new(Cursor::new(good.to_vec())), &mut timeline)?;
    let Some(Fact { cell, step }) = good.symptom(&mut timeline)? else { return Ok(None) };
    let mut walk = Walk::new(&mut timeline, &mut good);
    let (verdict, questions) = (walk.start_in_doubt(&[cell], step)?, walk.questions);
    let Verdict::Word(finding) = verdict else { return Ok(Some((None, questions))) };
    Ok(Some((Some(timeline.value(ADDRESS, finding.cycle)? as u32), questions)))
}
