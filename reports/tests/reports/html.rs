//! The page, in headless Chromium with no network.

use airtight_reports::{Evidence, html};

use crate::{sample, shell};

/// What the page shows at `address`, without its data and its script.
fn shown(evidence: &Evidence, address: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("report.html"), html::render(evidence)).unwrap();
    let browser = "HOME=$PWD timeout 120 chromium --headless --no-sandbox --disable-gpu --disable-dev-shm-usage \
                   --disable-background-networking --host-resolver-rules='MAP * ~NOTFOUND' --user-data-dir=profile";
    let page = shell(folder.path(), &format!("{browser} --dump-dom \"file://$PWD/report.html#{address}\""));
    page[page.find("<header").unwrap()..page.find("</aside>").unwrap()].to_owned()
}

#[test]
fn a_check_is_shown_in_its_source_and_the_list_is_filtered() {
    let page = shown(&sample::evidence(), "check=7f3a9c1e52d04b86&kind=bounds&requirement=TLM-1");
    for part in [
        "2 of 5 checks",
        "class=\"line unproved\" id=\"line-4\" aria-current",
        "class=\"line unreachable\" id=\"line-6\"",
        "has 10 elements\">queue[count]</a>",
        "Call path",
    ] {
        assert!(page.contains(part), "{part} is not in {page}");
    }
}

#[test]
fn the_overview_keeps_markup_as_text() {
    let page = shown(&sample::awkward(), "");
    assert!(page.contains("&lt;/script&gt;&lt;b a=") && page.contains("Functions not reached"), "{page}");
    assert!(page.contains("<pre>mismatch: enums differ in size"), "{page}");
    assert!(!page.contains("</b>") && page.contains("\u{fffd}[2J\u{fffd}\u{fffd}"), "{page}");
}
