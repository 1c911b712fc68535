//! `certify`, `sign` and `verify`.

use crate::sandbox::{OPEN, SAFE, Sandbox};

pub fn make_keys(sandbox: &Sandbox, names: &[&str]) {
    for name in names {
        sandbox.run(
            0,
            &format!("ssh-keygen -q -t ed25519 -N '' -C {name} -f {name} && echo {name} $(cat {name}.pub) >> signers"),
        );
    }
}

#[test]
fn the_first_run_makes_a_key_and_each_run_a_new_pack() {
    let sandbox = Sandbox::with(&[("a.c", OPEN)]);
    let certify = || sandbox.run(1, "SOURCE_DATE_EPOCH=0 airtight certify a.c");
    let outputs = [certify().complains(&["Made your signing key"]), certify()];
    let packs = outputs.each_ref().map(|output| output.out.split_whitespace().last().unwrap());
    assert_ne!(packs[0], packs[1]);
    sandbox.run(0, "test $(stat -c %a ~/.config/airtight/id_ed25519) = 600");
    sandbox.run(0, &format!("airtight verify {}", packs[1])).says(&["your own key", "1 check is open"]);
    sandbox.run(0, &format!("pdftotext -l 1 {}/report.pdf -", packs[0])).says(&["FAIL", "no ELF file was checked"]);
    sandbox.run(1, &format!("HOME=$PWD airtight verify {}", packs[0])).says(&["not trusted"]);
    sandbox.run(2, &format!("airtight certify a.c --out {}", packs[0])).complains(&["--force"]);
    sandbox.run(1, &format!("airtight certify a.c --out {0} --force; airtight verify {0} && exit 1", packs[0]));
}

#[test]
fn equal_inputs_give_equal_bytes_in_any_folder_with_any_jobs() {
    let sandbox = Sandbox::with(&[
        ("one/p/airtight.toml", "sources = ['*.c']\ninclude-dirs = ['../headers']\n"),
        ("one/p/a.c", &format!("#include <string.h>\n#include \"b.h\"\n{OPEN}")),
        ("one/p/b.c", "#include \"b.h\"\nconst char *b(void) { return __FILE__; }\n"),
        ("one/headers/b.h", "static const char where[] = __FILE__;\n"),
    ]);
    sandbox.run(0, "mkdir deep && cp -r one deep/other");
    sandbox.run(1, "SOURCE_DATE_EPOCH=86400 airtight certify one/p --out first --jobs 1");
    sandbox.run(
        1,
        "cd deep/other/p && SOURCE_DATE_EPOCH=86400 TZ=Asia/Tokyo airtight certify --out ../../../second --jobs 4",
    );
    sandbox.run(0, "diff -r first second && grep -q 1970-01-02T00:00:00Z first/results.xml");
}

#[test]
fn verify_names_what_differs() {
    let sandbox = Sandbox::with(&[("p/a.c", SAFE), ("p/airtight.toml", "sources = 'a.c'")]);
    make_keys(&sandbox, &["author"]);
    sandbox.run(0, "airtight certify p --out pack --key author && airtight verify pack --signers signers --sources p");
    for (change, expected) in [
        ("echo >> copy/report.pdf", "report.pdf was changed"),
        ("rm copy/results.xml", "results.xml is missing"),
        ("touch copy/more", "more was added"),
        ("echo >> q/a.c", "a.c differs from what was analysed"),
        ("rm q/a.c", "a.c is missing"),
        ("airtight sign copy", "not trusted"),
    ] {
        sandbox.run(0, &format!("rm -rf copy q && cp -r pack copy && cp -r p q && {change}"));
        sandbox.run(1, "airtight verify copy --signers signers --sources q").says(&[expected]);
    }
}

#[test]
fn signers_add_up_and_a_role_cannot_be_rewritten() {
    let sandbox = Sandbox::with(&[("a.c", SAFE)]);
    make_keys(&sandbox, &["author", "reviewer"]);
    let verify = "airtight verify pack --signers signers --require 2 --require-role reviewer";
    sandbox
        .run(0, "airtight certify a.c --out pack --key author && cp pack/signatures/*.sig pack/signatures/again.sig");
    sandbox.run(1, verify).says(&["1 distinct trusted signer", "signed as reviewer"]);
    sandbox.run(0, "airtight sign pack --key reviewer --role Reviewer");
    sandbox.run(0, verify).says(&["reviewer as Reviewer"]);
    sandbox.run(0, "cd pack && ssh-keygen -Y verify -f ../signers -I reviewer -n airtight-evidence -s signatures/reviewer*.sig < SHA256SUMS");
    sandbox.run(2, "airtight sign pack --key reviewer").complains(&["already signed"]);
    sandbox.run(0, "sed -i s/Reviewer/Director/ pack/signatures/*.role");
    sandbox.run(1, "airtight verify pack --signers signers").says(&[".role is not a valid signature"]);
    sandbox
        .run(2, "rm pack/signatures/*.role && echo >> pack/junit.xml && airtight sign pack")
        .complains(&["junit.xml was changed"]);
}

#[test]
fn a_key_may_have_a_passphrase_or_live_in_an_agent() {
    let sandbox = Sandbox::with(&[("a.c", SAFE)]);
    make_keys(&sandbox, &["locked"]);
    sandbox.run(0, "ssh-keygen -q -t rsa -b 2048 -N '' -f held && echo held $(cat held.pub) >> signers");
    sandbox.run(0, "ssh-keygen -q -p -a 1 -N 'open sesame' -f locked");
    sandbox.run(2, "airtight certify a.c --out pack --key locked").complains(&["AIRTIGHT_PASSPHRASE"]);
    sandbox
        .run(2, "AIRTIGHT_PASSPHRASE=wrong airtight certify a.c --out pack --key locked")
        .complains(&["does not open"]);
    sandbox.run(0, "AIRTIGHT_PASSPHRASE='open sesame' airtight certify a.c --out pack --key locked");

    let _agent = sandbox.start("ssh-agent -D -a agent");
    sandbox.wait_until("SSH_AUTH_SOCK=agent ssh-add held");
    sandbox.run(2, "airtight sign pack --key held.pub").complains(&["public key"]);
    sandbox.run(0, "rm held && SSH_AUTH_SOCK=agent airtight sign pack --key held.pub");
    sandbox.run(0, "airtight verify pack --signers signers --require 2");
}

#[test]
fn a_kill_leaves_the_old_pack_or_the_new() {
    let sandbox = Sandbox::with(&[("a.c", SAFE)]);
    let started = std::time::Instant::now();
    sandbox.run(0, "airtight certify a.c --out pack");
    let whole_run = started.elapsed();
    for tenths in 4..=11 {
        let mut run = sandbox.command("exec airtight certify a.c --out pack --force >/dev/null").spawn().unwrap();
        std::thread::sleep(whole_run * tenths / 10);
        run.kill().and_then(|()| run.wait()).unwrap();
        sandbox.run(0, "airtight verify pack");
    }
}

#[test]
fn a_later_run_clears_away_what_a_killed_one_left() {
    let left = [".airtight-killed/new/a", ".airtight-swap00/old/a", ".airtight-notes/new/a", ".airtight-active/new/a"];
    let sandbox = Sandbox::with(&[("a.c", SAFE)]);
    left.iter().for_each(|name| sandbox.write(name, ""));
    sandbox.run(0, "touch -d yesterday .airtight-[ksn]* && airtight certify a.c --out pack");
    assert_eq!(left.map(|name| sandbox.path(name).exists()), [false, true, true, true]);
}
