//! Colour and progress are for a terminal only. `script` lends the command one.

use super::chain;
use crate::support::command::installed;

const ESCAPE: char = '\x1b';

#[test]
fn colour_follows_the_terminal_and_no_color() {
    let sandbox = chain(0);
    sandbox.write("bad.rpq", "view V = a b");
    assert!(!sandbox.rpqc(&["template", "bad.rpq"]).failure(2).contains(ESCAPE));
    if installed("script") {
        for command in ["rpqc template bad.rpq", "rpqc --help"] {
            let shown =
                |setting| sandbox.shell(&format!("TERM=xterm {setting} script -qc '{command}' /dev/null")).stdout;
            assert!(shown("").contains(ESCAPE) && !shown("NO_COLOR=1").contains(ESCAPE));
        }
    }
}

#[test]
fn long_work_shows_progress_on_a_terminal_only() {
    let (sandbox, slow) = (chain(2), "(sleep 2; cat chain.tsv) | rpqc run s.rpq - --count");
    assert_eq!(sandbox.shell(slow).failure(0), "");
    if installed("script") {
        let shown = sandbox.shell(&format!("TERM=xterm script -qc '{slow}' /dev/null")).success();
        assert!(shown.contains("reading standard input") && shown.ends_with("\x1b[2K3\r\n"), "{shown:?}");
    }
}
