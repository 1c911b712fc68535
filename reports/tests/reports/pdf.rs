//! The PDF, read by qpdf and Poppler.

use airtight_reports::{Evidence, pdf};

use crate::{sample, shell};

/// Checks the file, and runs `command` on `report.pdf`.
fn read(evidence: &Evidence, command: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("report.pdf"), pdf::render(evidence).unwrap()).unwrap();
    shell(folder.path(), "qpdf --check report.pdf");
    shell(folder.path(), command)
}

fn pages(evidence: &Evidence) -> Vec<String> {
    let text = read(evidence, "pdftotext -layout report.pdf -");
    text.split_terminator('\u{c}').map(|page| page.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn page_one_gives_the_result_and_its_limits() {
    let mut evidence = sample::evidence();
    let first = &pages(&evidence)[0];
    for part in [
        "Telemetry link",
        "cortex-m4",
        "FAIL",
        "2 unproved",
        "2 of 3 functions",
        "uart_isr",
        "shift (4 checks, 1 open)",
    ] {
        assert!(first.contains(part), "{part} is not in {first}");
    }
    evidence.binary = None;
    assert!(pages(&evidence)[0].contains("no ELF file was checked"));
}

#[test]
fn every_page_is_numbered_and_nothing_is_lost_at_a_break() {
    let pages = pages(&sample::large());
    for (index, page) in pages.iter().enumerate() {
        assert!(
            page.contains(&format!("page {} of {}", index + 1, pages.len())) && page.contains("Document "),
            "{page}"
        );
        assert!(!page.contains("function_number_") || page.contains("Defined at"), "a table lost its header: {page}");
    }
    let all = pages.join(" ");
    assert!((0..150).all(|index| all.contains(&format!("function_number_{index} "))));
    assert!((0..2000).all(|index| all.contains(&format!("word{index} "))));
}

#[test]
fn every_word_stays_within_the_margins() {
    for evidence in [sample::large(), sample::awkward()] {
        for word in read(&evidence, "pdftotext -bbox report.pdf -").lines().filter(|line| line.contains("<word")) {
            let edges: Vec<f32> = word.split('"').skip(1).step_by(2).take(4).map(|it| it.parse().unwrap()).collect();
            assert!(edges[0] >= 49.0 && edges[2] <= 546.0 && edges[3] <= 815.0, "{word}");
        }
    }
}

#[test]
fn the_contents_and_the_bookmarks_lead_to_the_chapters() {
    let evidence = sample::large();
    let pages = pages(&evidence);
    let outline: serde_json::Value =
        serde_json::from_str(&read(&evidence, "qpdf --json --json-key=outlines report.pdf")).unwrap();
    let chapters = outline["outlines"].as_array().unwrap();
    assert!(chapters.len() >= 8);
    for chapter in chapters {
        let title = chapter["title"].as_str().unwrap().replace("  ", " ");
        let page = chapter["destpageposfrom1"].as_u64().unwrap() as usize;
        assert!(pages[page - 1].contains(&title), "{title}");
        assert!(pages[1].contains(&format!("{title} {page} ")), "{title} {page} is not in {}", pages[1]);
    }
}

#[test]
fn other_scripts_are_shown_or_spelled_out() {
    let mut evidence = sample::awkward();
    // More than one Type 3 font can hold.
    let ideographs: String = ('\u{4e00}'..).take(300).chain("かなカナ한글".chars()).collect();
    evidence.assumptions[0].text = format!("क{ideographs}");
    let text = pages(&evidence).concat().replace(' ', "");
    assert!(text.contains("Жλ中") && text.contains("<U+0915>"), "{text}");
    assert!(ideographs.chars().all(|c| text.contains(c)), "{text}");
}
