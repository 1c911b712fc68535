//! `campaign`.

use crate::sandbox::Sandbox;

/// Four jobs, of which the two `wide` ones fail.
pub fn nightly() -> Sandbox {
    let source = "#include <last.h>\nint table[4];\nint main(void) { return table[LAST]; }\n";
    Sandbox::with(&[
        ("nightly.toml", include_str!("../formats/campaign-1.toml")),
        ("gauge/airtight.toml", "sources = 'a.c'\ninclude-dirs = ['first', 'second']\n"),
        ("gauge/a.c", source),
        ("gauge/second/last.h", "#ifndef LAST\n#define LAST 3\n#endif\n"),
    ])
}

#[test]
fn only_what_changed_or_is_damaged_runs_again() {
    let sandbox = nightly();
    let skipped =
        |status| sandbox.run(status, "airtight campaign nightly.toml --out out").out.matches("skipped").count();
    assert_eq!(skipped(1), 0);
    sandbox.run(0, "airtight verify out").says(&["4 jobs: 2 pass, 2 fail", "4 packs"]);
    sandbox.run(0, "rm out/records/gauge.mpc5554.wide.json && echo >> out/packs/gauge.cortex-m4.plain/report.pdf");
    sandbox.run(1, "airtight verify out").says(&["gauge.cortex-m4.plain: report.pdf was changed"]);
    assert_eq!(skipped(1), 2);
    // A new header that hides another changes none of the files that the last run read.
    sandbox.write("gauge/first/last.h", "#undef LAST\n#define LAST 0\n");
    assert_eq!(skipped(0), 0);
    sandbox.run(0, "airtight verify out");
}

#[test]
fn a_job_that_cannot_be_done_does_not_stop_the_others() {
    let sandbox = nightly();
    sandbox.write("nightly.toml", "format = 1\n[[matrix]]\nprojects = ['absent', 'gauge']\n");
    sandbox
        .run(2, "airtight campaign nightly.toml --out out")
        .says(&["NOT DONE  absent", "PASS  gauge"])
        .complains(&["absent"]);
    sandbox.run(0, "airtight verify out").says(&["1 pass, 0 fail, 1 not done"]);
}

#[test]
fn shards_merge_only_when_all_are_there_and_present() {
    let sandbox = nightly();
    sandbox.run(0, "airtight campaign nightly.toml --out one --shard 1/2");
    let merge = "airtight campaign nightly.toml --out all --merge one two";
    sandbox.run(2, merge).complains(&["a shard is missing", "gauge.mpc5554.wide: it has not run"]);
    assert!(!sandbox.path("all").exists());
    sandbox.run(1, "airtight campaign nightly.toml --out two --shard 2/2");
    sandbox.run(1, merge).says(&["2 pass, 2 fail"]);
    sandbox.run(0, "airtight verify all");
    sandbox.edit("gauge/a.c", "[4]", "[5]");
    sandbox.run(2, merge).complains(&["its inputs have changed"]);
}
