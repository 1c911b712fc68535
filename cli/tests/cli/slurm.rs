//! A campaign on a real Slurm of one node, which listens on the loopback address alone.

use std::net::TcpListener;

use crate::campaign::nightly;

fn configuration(folder: &str, user: &str, host: &str) -> String {
    let listeners = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let [controller, node] = listeners.each_ref().map(|listener| listener.local_addr().unwrap().port());
    format!(
        "ClusterName=test\nSlurmctldHost={host}(127.0.0.1)\nSlurmctldPort={controller}\nSlurmdPort={node}\n\
         CommunicationParameters=NoInAddrAny,NoCtldInAddrAny\nSlurmUser={user}\nSlurmdUser={user}\n\
         AuthType=auth/munge\nAuthInfo=socket={folder}/munge.socket\n\
         StateSaveLocation={folder}/state\nSlurmdSpoolDir={folder}/spool\n\
         SlurmctldPidFile={folder}/controller.pid\nSlurmdPidFile={folder}/node.pid\n\
         ProctrackType=proctrack/linuxproc\nTaskPlugin=task/none\nMpiDefault=none\nMailProg=/bin/true\n\
         SelectType=select/cons_tres\nSelectTypeParameters=CR_CPU\nSlurmdParameters=config_overrides\n\
         SchedulerParameters=batch_sched_delay=0\nReturnToService=2\nMessageTimeout=60\n\
         NodeName=node NodeHostname={host} NodeAddr=127.0.0.1 CPUs=2\n\
         PartitionName=night Nodes=node Default=YES State=UP\n"
    )
}

#[test]
fn shards_run_as_a_job_array() {
    let sandbox = nightly();
    let facts =
        sandbox.run(0, "mkdir state spool && mungekey -c -k munge.key && pwd && id -un && uname -n | cut -d. -f1").out;
    let [folder, user, host] = facts.lines().collect::<Vec<_>>()[..] else { panic!("{facts}") };
    sandbox.write("slurm.conf", configuration(folder, user, host));
    let files = ["socket=munge.socket", "key-file=munge.key", "pid-file=munge.pid", "seed-file=munge.seed"];
    let _munge = sandbox.start(&format!("munged --foreground --force --{}", files.join(" --")));
    sandbox.wait_until("test -S munge.socket");
    let _controller = sandbox.start("slurmctld -D");
    let _node = sandbox.start("slurmd -D -N node");
    sandbox.wait_until("sinfo --noheader --format=%t | grep -qx idle");

    let campaign = "timeout 300 airtight campaign nightly.toml --out \"it's out\" --on slurm --shards 2";
    sandbox.run(2, &format!("{campaign} --sbatch=--partition=day")).complains(&["did not accept"]);
    sandbox.run(1, campaign).says(&["4 jobs: 2 pass, 2 fail"]);
    sandbox
        .run(0, "airtight verify \"it's out\" && cat \"it's out\"/logs/shard-2.log")
        .says(&["FAIL  gauge.mpc5554.wide"]);
}
