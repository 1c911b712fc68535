//! Packs, against sha256sum and ssh-keygen.

use std::fs;
use std::path::Path;

use airtight_reports::pack::{self, Destination, Problem, Signers, SigningKey, Verification};
use tempfile::TempDir;

use crate::{sample, shell};

/// A folder with `key`, a list `signers` that trusts it, and a `pack` that it signed.
fn signed(key_options: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    shell(folder.path(), &format!("ssh-keygen -q -C qa/lead -f key {key_options} && echo qa $(cat key.pub) > signers"));
    write(folder.path(), &Destination::at(&folder.path().join("pack"), false).unwrap());
    folder
}

fn write(folder: &Path, destination: &Destination) -> std::path::PathBuf {
    let key = SigningKey::read(&folder.join("key"), None, || Ok("open sesame".into())).unwrap();
    pack::write(&sample::evidence(), &key, destination).unwrap()
}

fn verify(folder: &Path, pack: &str) -> Verification {
    let mut signers = Signers::default();
    signers.add_list(&folder.join("signers")).unwrap();
    pack::verify(&folder.join(pack), &signers).unwrap()
}

#[test]
fn other_tools_accept_the_pack_with_each_kind_of_key() {
    for options in ["-t ed25519 -N ''", "-t ecdsa -N ''", "-t rsa -b 2048 -N ''", "-t ed25519 -a 1 -N 'open sesame'"] {
        let folder = signed(options);
        let pack = folder.path().join("pack");
        shell(&pack, "sha256sum --strict -c SHA256SUMS && test $(ls | wc -l) = $(($(wc -l < SHA256SUMS) + 2))");
        shell(&pack, "ssh-keygen -Y verify -f ../signers -I qa -n airtight-evidence -s signatures/*.sig < SHA256SUMS");
        let verification = verify(folder.path(), "pack");
        assert_eq!((verification.problems, verification.signatures[0].signer.as_deref()), (vec![], Some("qa")));
    }
}

#[test]
fn each_change_is_named() {
    let folder = signed("-t ed25519 -N ''");
    shell(folder.path(), "mv pack/signatures/*.sig pack/signatures/qa.sig");
    let bad_signature = || Problem::BadSignature("signatures/qa.sig".into());
    let other_namespace = "ssh-keygen -Y sign -f ../key -n file < SHA256SUMS > signatures/qa.sig";
    for (change, expected) in [
        ("echo >> results.xml", vec![Problem::Changed("results.xml".into())]),
        ("rm report.pdf", vec![Problem::Missing("report.pdf".into())]),
        ("mkdir a && touch a/.b", vec![Problem::Added("a/.b".into())]),
        ("touch signatures/note", vec![Problem::Added("signatures/note".into())]),
        ("ln -sf ../pack/report.pdf report.pdf", vec![Problem::NotAFile("report.pdf".into())]),
        ("rm -r signatures", vec![Problem::Unsigned]),
        ("rm SHA256SUMS", vec![Problem::Missing("SHA256SUMS".into())]),
        ("touch extra && sha256sum extra >> SHA256SUMS", vec![bad_signature()]),
        ("sha256sum ../key > SHA256SUMS", vec![Problem::MalformedList(1), bad_signature()]),
        (other_namespace, vec![bad_signature()]),
    ] {
        shell(folder.path(), &format!("rm -rf copy && cp -r pack copy && cd copy && {change}"));
        assert_eq!(verify(folder.path(), "copy").problems, expected, "{change}");
    }
}

#[test]
fn a_signature_by_ssh_keygen_is_read_but_its_key_is_not_trusted() {
    let folder = signed("-t ed25519 -N ''");
    shell(folder.path(), "ssh-keygen -q -t ed25519 -N '' -f other && rm pack/signatures/*");
    shell(folder.path(), "ssh-keygen -Y sign -f other -n airtight-evidence < pack/SHA256SUMS > pack/signatures/qa.sig");
    let verification = verify(folder.path(), "pack");
    assert_eq!((verification.problems, &verification.signatures[0].signer), (vec![], &None));
    assert!(shell(folder.path(), "ssh-keygen -l -f other").contains(&verification.signatures[0].key));
}

#[test]
fn only_a_pack_is_replaced_and_only_when_asked() {
    let folder = signed("-t ed25519 -N ''");
    let (folder, pack) = (folder.path(), folder.path().join("pack"));
    assert!(Destination::at(&pack, false).unwrap_err().to_string().contains("--force"));
    assert!(Destination::at(folder, true).unwrap_err().to_string().contains("never replaced"));
    assert!(Destination::at(&folder.join("key/below"), true).is_err());
    fs::write(pack.join("report.pdf"), "old").unwrap();
    write(folder, &Destination::at(&pack, true).unwrap());
    assert_eq!(verify(folder, "pack").problems, []);
    assert_eq!(write(folder, &Destination::new_beside(&pack).unwrap()), folder.join("pack-2"));
    shell(folder, "diff -r pack pack-2 && test $(ls -A | wc -l) = 5");
}

#[test]
fn a_new_key_is_private_and_suits_openssh() {
    let folder = tempfile::tempdir().unwrap();
    SigningKey::create(&folder.path().join("keys/own"), "someone").unwrap();
    let first = fs::read(folder.path().join("keys/own")).unwrap();
    SigningKey::create(&folder.path().join("keys/own"), "again").unwrap();
    assert_eq!(fs::read(folder.path().join("keys/own")).unwrap(), first);
    shell(folder.path(), "test $(stat -c %a keys/own) = 600 && ssh-keygen -y -f keys/own | cmp - keys/own.pub");
}
