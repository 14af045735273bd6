#include "../support/command.hpp"

BOOST_FIXTURE_TEST_SUITE(studies, command_fixture)

BOOST_AUTO_TEST_CASE(a_sweep_equals_its_single_runs) {
    const std::string run = "run kuramoto --size 100 --stepper rk4 ";
    succeeds(run + "--sweep K=0:8:3 --out s");
    succeeds(run + "--set K=8 --out o");
    BOOST_TEST(read("s/final.csv") == read("o/final.csv"));
    const state swept = numbers("s/sweep.csv");
    BOOST_TEST_REQUIRE(swept.size() == 15U);
    BOOST_TEST((swept[0] < 0.3 && swept[10] > 0.9));
    BOOST_TEST(has(read("s/report.html"), ">K</text>"));
}

BOOST_AUTO_TEST_CASE(a_grid_with_seeds_has_means_and_spreads_on_any_threads) {
    write("m.model", "param a = 0, b = 0\nstate x = uniform(0, 1)\nx' = 0\nobserve y = a + 10 * b "
                     "+ average(x)\n");
    const std::string run =
        "run m.model --complete 1 --t-end 1 --sweep a=0:2:3 --sweep b=0:1:2 --seeds 2 --seed 5 ";
    BOOST_TEST(sim(run + "--out one", "OMP_NUM_THREADS=1") == 0);
    BOOST_TEST(sim(run + "--out o", "OMP_NUM_THREADS=3") == 0);
    for (const auto& file : fs::directory_iterator(folder / "one"))
        BOOST_TEST((read(file.path()) == read("o" / file.path().filename())), file.path());
    state drawn;
    for (const char* seed : {"5", "6"}) {
        succeeds("run m.model --complete 1 --t-end 0 --out single --seed " + std::string(seed));
        drawn.push_back(numbers("single/final.csv")[0]);
    }
    BOOST_TEST(has(read("o/sweep.csv"), "a,b,y,mean_x,"));
    const state grid = numbers("o/sweep.csv"); // The last row, without a.
    const std::size_t width = grid.size() / 6;
    const double* last = &grid[5 * width];
    BOOST_TEST(distance(state{last[0], last[1], last[1 + width / 2]},
                        state{1, 12 + (drawn[0] + drawn[1]) / 2,
                              std::abs(drawn[0] - drawn[1]) / std::sqrt(2)}) < 1e-12);
    BOOST_TEST(numbers("o/runs.csv").size() == 12 * (2 + width / 2));
    BOOST_TEST(has(read("o/report.html"), "<image"));
    succeeds("run kuramoto --size 30 --seeds 3 --t-end 1 --out o");
    BOOST_TEST(has(read("o/report.html"), "<polygon"));
}

BOOST_AUTO_TEST_CASE(higher_order_kuramoto_jumps_where_theory_says) {
    succeeds("run skardal-arenas --complete 2000 --sweep K1=1.1:2.3:4 --hysteresis --stepper rk4 "
             "--t-end 60 --out o");
    const state rows = numbers("o/sweep.csv"); // For each K1: 1, r, r, -1, r, r.
    BOOST_TEST_REQUIRE(rows.size() == 24U);
    const auto locked = [](double k) {
        return std::sqrt((5 - k + std::sqrt((5 + k) * (5 + k) - 40)) / 10);
    };
    BOOST_TEST((rows[1] < 0.15 && rows[4] < 0.15 && rows[7] < 0.15));
    BOOST_TEST(distance(state{rows[10], rows[16], rows[19]},
                        state{locked(1.5), locked(1.9), locked(2.3)}) < 0.04);
}

BOOST_AUTO_TEST_CASE(an_interrupted_study_resumes_to_the_last_bit) {
    const std::string run = "run kuramoto --size 40 --set noise=0.1 --sweep K=0:4:5 --hysteresis "
                            "--seeds 3 --t-end 400 ";
    succeeds(run + "--out whole");
    BOOST_TEST(sim(run + "--checkpoint-every 0.002 --out o & while [ ! -e o/checkpoint.bin ] && "
                         "kill -0 $!; do sleep 0.005; done; kill -TERM $!; wait $!") == 143);
    BOOST_TEST(!fs::exists(folder / "o/sweep.csv"));
    for (int times = 0; times < 2; ++times) {
        succeeds(run + "--out o --resume o");
        BOOST_TEST((read("o/runs.csv") == read("whole/runs.csv") &&
                    read("o/final.csv") == read("whole/final.csv")));
    }
    fails("run kuramoto --size 40 --set noise=0.1 --sweep K=0:4:5 --t-end 400 --resume o",
          "another --sweep");
}

BOOST_AUTO_TEST_CASE(a_sweep_of_release_1_resumes) {
    const std::string run =
        "run kuramoto --size 20 --flips 1 --stepper rk4 --sweep K=0:4:3 --t-end 1 --every 0.5 ";
    succeeds(run + "--out whole");
    succeeds(run + "--out o --resume '" CIA_ODEINT_SOURCE_DIR "/test/release/stored/sweep.bin'");
    BOOST_TEST(distance(numbers("o/sweep.csv"), numbers("whole/sweep.csv")) < 1e-13);
}

BOOST_AUTO_TEST_CASE(a_folder_can_repeat_and_continue_its_run) {
    write("a net", "0 1\n1 2\n0 2\n");
    write("x", "node,theta,omega\n0,0,1\n1,0,2\n2,0,\n");
    write("p", "node,community\n0,left\n1,left\n2,=right\n");
    succeeds("run kuramoto --network 'a net' --nodes x --partition p --set K=0 --t-end 1 --seed 4 "
             "--out o");
    BOOST_TEST(has(errors, "from the seed 4: omega\n"));
    BOOST_TEST(has(read("o/observables.csv"), "r_community_left,r_community_=right"));
    BOOST_TEST((has(read("o/final_nodes.csv"), "node,theta,omega,community\n") &&
                has(read("o/final_nodes.csv"), ",2,left\n")));
    const std::string record = read("o/run_record.json");
    const std::size_t start = record.find("\"command\": \"cia_sim ") + 20;
    succeeds(record.substr(start, record.find('"', start) - start) + " --out again");
    BOOST_TEST(read("again/final_nodes.csv") == read("o/final_nodes.csv"));
    state twice = numbers("o/final.csv");
    for (double& phase : twice)
        phase *= 2;
    for (const std::string table : {"final.csv", "final_nodes.csv"}) {
        succeeds("run kuramoto --network 'a net' --partition o/final_nodes.csv --set K=0 --t-end 1 "
                 "--out on --nodes o/" +
                 table);
        BOOST_TEST(distance(numbers("on/final.csv"), twice) < 1e-12);
        BOOST_TEST(
            (!has(errors, "drawn") && has(read("on/report.html"), "community =right: 1 node")));
    }
}

BOOST_AUTO_TEST_CASE(a_reused_folder_neither_mixes_nor_destroys) {
    const std::string run = "run kuramoto --size 20 --t-end 1 --out o ";
    succeeds(run + "--sweep K=0:1:2");
    write("o/notes.txt", "mine");
    succeeds(run + "--trajectory csv");
    BOOST_TEST(!fs::exists(folder / "o/sweep.csv"));
    write("o/sweep.csv", "mine");
    succeeds(run);
    BOOST_TEST(!fs::exists(folder / "o/trajectory.csv"));
    fails(run + "--sweep K=0:1:2", "sweep.csv is not as cia_sim wrote it");
    const std::string last = read("o/final.csv");
    fails(run + "--nodes o/final.csv", "is an input");
    fails(run + "--set K=x", "finite number");
    succeeds("inspect --complete 3 --out o");
    BOOST_TEST((read("o/final.csv") == last && read("o/sweep.csv") == "mine" &&
                read("o/notes.txt") == "mine" && has(read("o/report.html"), "kuramoto")));
    write("n", "0 1\n");
    fails("inspect n --save-partition n", "is an input");
}

BOOST_AUTO_TEST_CASE(a_name_that_is_not_utf8_repeats_from_valid_json) {
    write("caf\xe9", "0 1\n1 2\n2 3\n");
    succeeds("run kuramoto --network caf* --t-end 1 --out o");
    const std::string record = read("o/run_record.json");
    BOOST_TEST((!has(record, "\xe9") && has(record, R"x('caf'\"$(printf '\\351')\"'')x")));
}

BOOST_AUTO_TEST_CASE(a_short_run_on_a_large_network_seeks_no_communities) {
    std::string triangles;
    for (int first = 0; first < 51000; first += 3)
        for (int k = 0; k < 3; ++k)
            triangles +=
                std::to_string(first + k) + " " + std::to_string(first + (k + 1) % 3) + "\n";
    write("n", triangles);
    const std::string run = "run kuramoto --network n --undirected --stepper euler --out o ";
    succeeds(run + "--t-end 0.2");
    BOOST_TEST(has(errors, "no communities were sought"));
    succeeds(run + "--t-end 0.4 --evaluations 1e5 --resume o");
    BOOST_TEST(!has(read("o/observables.csv"), "community"));
    succeeds(run + "--t-end 0.2 --effort 1");
    BOOST_TEST(has(read("o/observables.csv"), "r_community_0"));
}

BOOST_AUTO_TEST_CASE(a_stiff_run_says_so) {
    write("m.model", "param rate = 1e9\nstate x = 2\nx' = -rate * (t < 2e-5) * (x - cos(t))\n");
    succeeds("run m.model --complete 1 --t-end 1 --out o");
    BOOST_TEST(has(errors, "seems stiff"));
    succeeds("run m.model --complete 1 --t-end 1 --every 2e-4 --set rate=1 --out o");
    BOOST_TEST(!has(errors, "stiff"));
}

BOOST_AUTO_TEST_CASE(the_report_explains_itself) {
    succeeds("run cucker-smale --size 30 --flips 0 --set K=40 --t-end 3 --seed 7 --out o");
    const std::string report = read("o/report.html");
    for (const char* part :
         {"&sigma;", "seed 7", "tolerance 1e-08", "community 3: 12 nodes", "the plan that runs"})
        BOOST_TEST(has(report, part), part);
    BOOST_TEST((!has(errors, "hint") && !has(report, "10<tspan")));
    succeeds("run cucker-smale --complete 30 --set K=40 --t-end 1 --out o");
    BOOST_TEST(has(read("o/report.html"), "10<tspan"));
    succeeds("run kuramoto --lattice 100 --kernel 'r < 2' --t-end 1 --out o");
    BOOST_TEST(has(errors, "normalisation=in-strength"));
}

BOOST_AUTO_TEST_SUITE_END()
