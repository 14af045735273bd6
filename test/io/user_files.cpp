#include "../support/command.hpp"

#include <cia_odeint/io/checkpoint.hpp>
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

/// A run that is stopped in the folder o, with part of a trajectory.
struct stopped_fixture : folder_fixture {
    std::string run;
    std::string partial;
    std::string end;

    void stop(const std::string& format = "csv") {
        fs::remove_all(folder / "o");
        run = "run kuramoto --complete 3 --stepper euler --every 50 --trajectory " + format + " ";
        partial = "o/trajectory." + format + ".partial";
        BOOST_TEST_REQUIRE(
            sim(run +
                "--out o --t-end 1e7 --checkpoint-every 0.01 & while [ ! -e o/run_record.json ] && "
                "kill -0 $!; do sleep 0.01; done; kill -TERM $!; wait $!") == 143);
        end = "--t-end " +
              std::to_string(std::stod(errors.substr(errors.find("stopped at t = ") + 15)) + 200);
    }

    void resumes_as_if_unbroken(const std::string& from = "o") {
        const std::string name = fs::path(partial).stem();
        succeeds(run + end + " --out o --resume " + from);
        succeeds(run + end + " --out whole");
        BOOST_TEST((read("o/" + name) == read("whole/" + name)));
    }

    bool has_kept_any() const {
        const auto files = content("o");
        return std::any_of(files.begin(), files.end(),
                           [](const auto& file) { return has(file.first, ".old"); });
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
    BOOST_TEST((content("in") == before));
    BOOST_TEST(content("o").empty());

    succeeds(run + "saved");
    succeeds(run + "saved");
    succeeds("inspect in/n --partition saved --save-partition saved");
    BOOST_TEST(!fs::exists(folder / "saved.1.old"));
    const std::string edited = edit("saved", 2);
    succeeds(run + "saved");
    BOOST_TEST((read("saved.1.old") == edited));
    BOOST_TEST((read("saved") != edited));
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
    BOOST_TEST((read("o/final.csv.1.old") == edited));
    BOOST_TEST(has(errors, "is now o/final.csv.1.old"));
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

BOOST_AUTO_TEST_CASE(a_checkpoint_that_is_saved_during_a_run_is_kept) {
    const std::string run = "run kuramoto --complete 3 --stepper euler ";
    succeeds(run + "--t-end 1 --out first");
    // The copy is made again if the run was held just as it replaced its checkpoint.
    BOOST_TEST(
        sim(run +
            "--out o --t-end 1e9 --checkpoint-every 0.2 & while [ ! -e o/run_record.json ] && kill "
            "-0 $!; do sleep 0.01; done; "
            "for i in 1 2 3 4 5; do [ -e o/checkpoint.bin.1.old ] && break; kill -STOP $!; cp "
            "first/checkpoint.bin o; kill -CONT $!; sleep 0.5; done; kill -TERM $!; wait $!") ==
        143);
    BOOST_TEST((read("o/checkpoint.bin.1.old") == read("first/checkpoint.bin")));
}

BOOST_AUTO_TEST_CASE(a_trajectory_spares_a_checkpoint_without_a_record) {
    const std::string run = "run kuramoto --complete 3 --t-end 1 --trajectory csv --out o";
    succeeds(run);
    fs::remove(folder / "o/run_record.json");
    const std::string saved = read("o/checkpoint.bin");
    succeeds(run + " --seed 1");
    BOOST_TEST((read("o/checkpoint.bin.1.old") == saved));
}

BOOST_FIXTURE_TEST_CASE(an_unchanged_partial_trajectory_is_not_kept, stopped_fixture) {
    for (const char* format : {"csv", "npy"}) {
        stop(format);
        resumes_as_if_unbroken();
        BOOST_TEST(!has_kept_any());
        stop(format);
        succeeds(run + "--t-end 1 --out o");
        BOOST_TEST(!has_kept_any());
    }
}

BOOST_FIXTURE_TEST_CASE(the_next_run_keeps_an_edited_partial_trajectory, stopped_fixture) {
    succeeds("run kuramoto --complete 3 --t-end 1 --trajectory csv --out other");
    for (const char* next :
         {"", "--trajectory csv", "--trajectory npy", "--trajectory csv --resume other"}) {
        stop();
        const std::string edited = edit(partial, 2);
        succeeds(std::string("run kuramoto --complete 3 --t-end 1 --out o ") + next);
        BOOST_TEST((read(partial + ".1.old") == edited), next);
    }
}

BOOST_FIXTURE_TEST_CASE(an_edited_partial_trajectory_is_not_continued, stopped_fixture) {
    stop();
    edit(partial, 2);
    const auto before = content("o");
    fails(run + end + " --out o --resume o", "has changed since the checkpoint");
    BOOST_TEST((content("o") == before));
}

BOOST_FIXTURE_TEST_CASE(what_follows_the_checkpoint_is_kept, stopped_fixture) {
    stop();
    write(partial, read(partial) + "mine\n");
    resumes_as_if_unbroken();
    BOOST_TEST(read("o/trajectory.csv.tail.1.old") == "mine\n");
}

BOOST_FIXTURE_TEST_CASE(a_partial_array_with_a_mended_header_is_kept, stopped_fixture) {
    stop("npy");
    const std::string edited = edit(partial, read(partial).size() - 100);
    resumes_as_if_unbroken();
    BOOST_TEST((read(partial + ".1.old") == edited));
}

BOOST_FIXTURE_TEST_CASE(a_partial_trajectory_without_a_checksum_is_kept, stopped_fixture) {
    stop();
    cia::checkpoint saved = cia::read_checkpoint(folder / "o/checkpoint.bin");
    saved.arrays.erase("trajectory checksum"); // Earlier releases stored none.
    cia::write_checkpoint(folder / "o/checkpoint.bin", saved);
    const std::string begun = read(partial);
    resumes_as_if_unbroken();
    BOOST_TEST((read(partial + ".1.old") == begun));
}

BOOST_FIXTURE_TEST_CASE(a_backup_of_hard_links_stays_as_it_was, stopped_fixture) {
    for (const char* from : {"o", "backup"}) {
        stop();
        fs::remove_all(folder / "backup");
        fs::copy(folder / "o", folder / "backup",
                 fs::copy_options::recursive | fs::copy_options::create_hard_links);
        const auto before = content("backup");
        resumes_as_if_unbroken(from);
        BOOST_TEST((content("backup") == before), from);
    }
}

BOOST_AUTO_TEST_SUITE_END()
