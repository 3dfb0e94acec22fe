//! Any bytes are a spec or get a message, and a spec's automata can be built or are past a limit.

#![no_main]

use rpqc::{Limit, Limits, Spec};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let small = [(Limit::Expansion, 2_000), (Limit::States, 200), (Limit::Steps, 100_000), (Limit::SpecSize, 1 << 16)];
    let limits = small.into_iter().fold(Limits::default(), |limits, (limit, value)| limits.with(limit, value));
    let problem = Spec::read_from("spec", bytes, &limits).and_then(|spec| spec.problem(spec.queries().next()));
    // Printing a message slices the line at its place.
    match problem {
        Ok(problem) => problem.warnings().iter().for_each(|warning| assert!(warning.to_string().starts_with("spec:"))),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
