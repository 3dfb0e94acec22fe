//! Encodings and gzip, for tables and specs alike.

use super::*;
use rpqc::Limits;

fn unicode_forms(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let mut forms =
        vec![marked.clone().into_bytes(), text.replace('\n', "\r\n").into(), text.replace('\n', "\r").into()];
    for bytes_of in [u16::to_le_bytes, u16::to_be_bytes] {
        forms.extend([utf16(&marked, bytes_of), utf16(text, bytes_of)]);
    }
    let packed = forms.iter().map(gzip).collect();
    [forms, packed].concat()
}

#[test]
fn a_table_reads_the_same_in_every_unicode_form() {
    for bytes in unicode_forms(CLEAN) {
        assert_eq!(read("t", &bytes), (clean(), String::new()), "{bytes:?}");
    }
}

#[test]
fn a_spec_reads_the_same_in_every_form() {
    let text = "# Café\nview Zürich = a # one\nview \"€ 5\" = b\nquery Q = a\n";
    for bytes in unicode_forms(text).into_iter().chain([windows_1252(text)]) {
        let spec = Spec::read_from("s", &*bytes, &Limits::default()).unwrap();
        assert_eq!(spec.views().collect::<Vec<_>>(), ["Zürich", "€ 5"]);
        assert_eq!(spec.notes().len(), usize::from(bytes == windows_1252(text)));
    }
}

#[test]
fn windows_1252_gets_a_note_that_shows_the_guess() {
    let note = "t:1: the file is not UTF-8, so it is read as Windows-1252, which gives `São` here\n";
    assert_eq!(read("t", windows_1252(CLEAN)), (clean(), note.to_owned()));
}

#[test]
fn mixed_encodings_are_refused_however_far_apart() {
    for rows_between in [0, 30_000] {
        let (utf8, legacy, ascii) =
            ("é\tV\tb\n".as_bytes(), &*windows_1252("é\tV\tb\n"), b"a\tV\tb\r\n".repeat(rows_between));
        for bytes in [[utf8, &ascii, legacy].concat(), [legacy, &ascii, utf8].concat()] {
            let message = refusal("t", bytes);
            assert!(message.contains("UTF-8") && message.contains(&(rows_between + 2).to_string()), "{message}");
        }
    }
}

#[test]
fn zeros_in_names_do_not_make_utf16() {
    let name = "\0a\0b\0c\0d\0e\0f\0";
    assert_eq!(read("t", format!("{name}\tV\t{name}\n")).0, tuples(&[[name, "V", name]]));
}

#[test]
fn other_code_pages_are_refused() {
    for (encoding, name) in [(encoding_rs::WINDOWS_1251, "Москва"), (encoding_rs::GBK, "北京市")] {
        let message = refusal("t", encoding.encode(&format!("a\tV\tb\n{name}\tV\tb\n")).0);
        assert!(message.starts_with("t:2: this text is neither UTF-8"), "{message}");
    }
}

#[test]
fn gzip_members_follow_one_another_and_none_may_be_cut_short() {
    let (first, second) = CLEAN.split_at(12);
    let whole = [gzip(first), gzip(second)].concat();
    assert_eq!(read("t.gz", &whole).0, clean());
    for cut in [1, 8, 12] {
        assert!(refusal("t.gz", &whole[..whole.len() - cut]).contains("damaged or cut short"));
    }
}
