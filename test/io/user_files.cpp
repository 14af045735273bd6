#include "../support/command.hpp"

#include <cia_odeint/io/output_file.hpp>

#include <climits>

struct folder_fixture : command_fixture {
    std::map<std::string, std::string> content(const std::string& out) const {
        std::map<std::string, std::string> files;
        for (const auto& file : fs::directory_iterator(folder / out))
            files[file.path().filename()] = read(file.path());
        return files;
    }

    /// Changes one byte, and returns the new content.
    std::string edit(const std::string& name, std::size_t from_end) const {
        std::string bytes = read(name);
        bytes[bytes.size() - from_end] ^= 1;
        write(name, bytes);
        return bytes;
    }
};

BOOST_FIXTURE_TEST_SUITE(user_files, folder_fixture)

BOOST_AUTO_TEST_CASE(a_run_that_fails_leaves_the_folder_as_it_was) {
    const std::string run = "run desai-zwanzig --complete 5 --trajectory csv --out o ";
    succeeds(run + "--t-end 1");
    const auto before = content("o");
    fails(run + "--stepper verlet", "Hamiltonian");
    fails(run + "--stepper euler --dt 9 --t-end 900", " at t = ");
    BOOST_TEST(
        sim("run kuramoto --complete 100000 --trajectory npy --t-end 1e7 --every 0.1 --out o",
            "ulimit -f 1000;") == 1);
    BOOST_TEST(has(errors, "would take about 8e+04 GB"));
    BOOST_TEST((content("o") == before));
}

BOOST_AUTO_TEST_CASE(a_folder_that_cannot_be_written_is_refused_before_the_run) {
    // Not even root can write there, since the path leaves no room for a file's name.
    std::string deep = folder.string();
    while (deep.size() < PATH_MAX - 6)
        deep += "/" + std::string(std::min<std::size_t>(200, PATH_MAX - 6 - deep.size()), 'd');
    // The run itself would fail with another message.
    fails("run desai-zwanzig --complete 5 --stepper euler --dt 9 --t-end 900 --out " + deep,
          "cannot write");
    write("file", "");
    fails("run kuramoto --complete 5 --out file", "cannot create the folder");
}

BOOST_AUTO_TEST_CASE(a_partition_is_saved_over_nothing_of_the_users) {
    fs::create_directory(folder / "in");
    write("in/m.model", "state x = 1\nx' = sum(x[j](t - length))\n");
    write("in/n", "0 1\n");
    write("in/d", "0 1 2\n");
    write("in/x", "node,x\n0,2\n");
    write("in/p", "node,community\n0,a\n1,a\n");
    const std::string run = "run in/m.model --network in/n --lengths in/d --nodes in/x --partition "
                            "in/p --t-end 1 --out o --save-partition ";
    const auto before = content("in");
    for (const auto& [name, bytes] : before) {
        fs::create_symlink(folder / "in" / name, folder / ("soft" + name));
        fs::create_hard_link(folder / "in" / name, folder / ("hard" + name));
        for (const char* way : {"in/../in/", "soft", "hard"})
            fails((run + way).append(name), "is an input");
    }
    fails("inspect - --save-partition in/n < in/n", "is an input");
    fails("inspect in/n --save-partition in/x", "no partition that cia_sim wrote");
    fails(run + "./o/final.csv", "the results would overwrite it");
    BOOST_TEST((content("in") == before && content("o").empty()));

    succeeds(run + "saved");
    succeeds(run + "saved");
    succeeds("inspect in/n --partition saved --save-partition saved");
    BOOST_TEST(!fs::exists(folder / "saved.1.old"));
    const std::string edited = edit("saved", 2);
    succeeds(run + "saved");
    BOOST_TEST((read("saved.1.old") == edited && read("saved") != edited));
}

BOOST_AUTO_TEST_CASE(an_edited_result_is_not_overwritten) {
    const std::string run = "run kuramoto --complete 1000 --t-end 0.2 --dt 0.001 --stepper euler "
                            "--trajectory npy --out o";
    succeeds(run);
    BOOST_TEST(fs::file_size(folder / "o/trajectory.npy") > 1500000U);
    for (const std::string name : {"run_record.json", "report.html", "trajectory.npy"}) {
        edit("o/" + name, 300);
        fails(run, name + " is not as cia_sim wrote it");
        edit("o/" + name, 300);
    }
    succeeds(run);
    for (const auto& [out, name] :
         std::map<std::string, std::string>{{"o", "o/network.html"}, {"i", "i/report.html"}}) {
        for (int times = 0; times < 2; ++times)
            succeeds("inspect --complete 3 --out " + out);
        edit(name, 300);
        fails("inspect --complete 3 --out " + out, "is not as cia_sim wrote it");
    }
    fails("run kuramoto --complete 3 --out i", "report.html is not as cia_sim wrote it");
}

BOOST_AUTO_TEST_CASE(a_name_that_ends_in_partial_may_be_the_users) {
    const std::string run = "run kuramoto --complete 3 --t-end 1 --out o ";
    fs::create_directory(folder / "o");
    write("mine", "mine");
    fs::create_symlink(folder / "mine", folder / "o/report.html.partial");
    write("o/final.csv.partial", "mine");
    write("o/trajectory.csv.partial", "mine");
    succeeds(run);
    succeeds(run + "--trajectory npy");
    fails(run + "--trajectory csv", "trajectory.csv.partial is not as cia_sim wrote it");
    cia::output_file(folder / "o/final.csv").write("abandoned");
    for (const char* name : {"mine", "o/final.csv.partial", "o/trajectory.csv.partial"})
        BOOST_TEST(read(name) == "mine");
}

BOOST_AUTO_TEST_CASE(an_interrupted_run_claims_no_file_by_its_looks) {
    const std::string run = "run kuramoto --complete 3 --stepper euler --out o ";
    BOOST_TEST(sim(run + "--t-end 1e9 --checkpoint-every 0.01 & while [ ! -e o/run_record.json ] "
                         "&& kill -0 $!; do sleep 0.01; done; kill -TERM $!; wait $!") == 143);
    write("o/trajectory.csv", "t,node,mine\n");
    succeeds(run);
    BOOST_TEST(read("o/trajectory.csv") == "t,node,mine\n");
}

BOOST_AUTO_TEST_CASE(a_file_without_a_checksum_is_never_deleted) {
    const std::string run = "run kuramoto --complete 3 --t-end 1 --out o";
    fs::create_directory(folder / "o");
    write("o/trajectory.csv", "t,node,mine\n");
    succeeds(run);
    BOOST_TEST(read("o/trajectory.csv") == "t,node,mine\n");
    fs::remove(folder / "o/run_record.json"); // Release 1.0 wrote none.
    const std::string edited = edit("o/final.csv", 2);
    succeeds(run);
    BOOST_TEST((read("o/final.csv.1.old") == edited && has(errors, "is now o/final.csv.1.old")));
}

BOOST_AUTO_TEST_CASE(a_checkpoint_without_a_record_is_kept) {
    const std::string run = "run kuramoto --complete 3 --t-end 1 --out ";
    succeeds(run + "first");
    const std::string saved = read("first/checkpoint.bin");
    for (const char* out : {"o", "r"}) {
        fs::create_directory(folder / out);
        write(out + std::string("/checkpoint.bin"), saved);
    }
    for (int times = 0; times < 2; ++times)
        succeeds(run + "o --seed 1");
    BOOST_TEST((read("o/checkpoint.bin.1.old") == saved));
    BOOST_TEST(!fs::exists(folder / "o/checkpoint.bin.2.old"));
    succeeds(run + "r --resume r");
    BOOST_TEST(!fs::exists(folder / "r/checkpoint.bin.1.old"));
}

BOOST_AUTO_TEST_CASE(what_is_written_during_a_run_is_kept) {
    // The run is held at its first checkpoint, long before its end.
    BOOST_TEST(sim("run kuramoto --complete 3 --stepper euler --out o --t-end 3e5 "
                   "--checkpoint-every 0.01 & while [ ! -e o/run_record.json ] && kill -0 $!; do "
                   "sleep 0.01; done; kill -STOP $!; echo mine > o/final.csv; echo mine > "
                   "o/run_record.json; kill -CONT $!; wait $!") == 0);
    for (const char* name : {"o/final.csv.1.old", "o/run_record.json.1.old"})
        BOOST_TEST(read(name) == "mine\n");
}

BOOST_AUTO_TEST_SUITE_END()
