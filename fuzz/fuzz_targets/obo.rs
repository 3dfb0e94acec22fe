//! Any bytes after the first line of an OBO file get a message, or give a spec that parses and whose rules are regular.

#![no_main]

use rpqc::{Error, Limit, Limits, Ontologies, Spec};
use std::io::Read;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let limits = Limits::default().with(Limit::States, 200).with(Limit::Steps, 100_000);
    let mut ontologies = Ontologies::new(&limits);
    if let Err(error) = ontologies.read_from("x.obo", b"format-version: 1.4\n".chain(bytes)) {
        return assert!(!error.to_string().is_empty());
    }
    let queries = ontologies.import().and_then(|imported| {
        let spec = Spec::parse_within("x.rpq", &imported.text, &limits)?;
        // Rules without edges give no query.
        spec.queries().next().map(|_| spec.query_set(spec.queries())).transpose()
    });
    if let Err(error @ Error::Invalid(_)) = queries {
        assert!(error.to_string().contains("no edge"), "{error}");
    }
});
