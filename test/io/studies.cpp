#include "../support/command.hpp"

BOOST_FIXTURE_TEST_SUITE(studies, command_fixture)

BOOST_AUTO_TEST_CASE(a_sweep_equals_its_single_runs) {
    const std::string run = "run kuramoto --size 100 --stepper rk4 ";
    succeeds(run + "--sweep K=0:8:3 --out s");
    succeeds(run + "--set K=8 --out o");
    BOOST_TEST(read("s/final.csv") == read("o/final.csv"));
    const state swept = numbers("s/sweep.csv");
    BOOST_TEST_REQUIRE(swept.size() == 15U);
    BOOST_TEST((swept[0] < 0.3));
    BOOST_TEST((swept[10] > 0.9));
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
    BOOST_TEST((rows[1] < 0.15));
    BOOST_TEST((rows[4] < 0.15));
    BOOST_TEST((rows[7] < 0.15));
    BOOST_TEST(distance(state{rows[10], rows[16], rows[19]},
                        state{locked(1.5), locked(1.9), locked(2.3)}) < 0.04);
}

BOOST_AUTO_TEST_CASE(an_interrupted_study_resumes_to_the_last_bit) {
    const std::string run = "run kuramoto --size 40 --set noise=0.1 --sweep K=0:4:5 --hysteresis "
                            "--seeds 3 --t-end 400 ";
    succeeds(run + "--out whole");
    BOOST_TEST(sim(run + "--checkpoint-every 0.002 --out o & while [ ! -e o/checkpoint.bin ] && "
                         "kill -0 $!; do sleep 0.005; done; kill -TERM $!; wait $!") == 143);
    BOOST_TEST(!fs::exists(folder / "o/final.csv"));
    for (int times = 0; times < 2; ++times) {
        succeeds(run + "--out o --resume o");
        BOOST_TEST((read("o/runs.csv") == read("whole/runs.csv")));
        BOOST_TEST((read("o/final.csv") == read("whole/final.csv")));
    }
    fails("run kuramoto --size 40 --set noise=0.1 --sweep K=0:4:5 --t-end 400 --resume o",
          "another --sweep");
}

BOOST_AUTO_TEST_CASE(a_study_that_stops_or_fails_has_its_table_so_far) {
    // The last run takes millions of steps.
    write("m.model", "param w = 0\nstate x = 0\nx' = w^30 * cos(w^30 * t)\nobserve W = w\n");
    const std::string run = "run m.model --complete 1 --sweep w=0:2:3 --continue --out o ";
    BOOST_TEST(sim(run + "--checkpoint-every 0.05 & while [ ! -e o/checkpoint.bin ] && kill -0 $!; "
                         "do sleep 0.01; done; sleep 0.3; kill -TERM $!; wait $!") == 143);
    BOOST_TEST(has(errors, "stopped after 2 of 3 runs"));
    BOOST_TEST(numbers("o/sweep.csv").size() == 2 * 4U);
    write("m.model", "param a = 0\nstate x = 1\nx' = a * x^2\n");
    fails("run m.model --complete 1 --sweep a=-1:1:3 --out o", "the run with a = 1 failed");
    BOOST_TEST(numbers("o/sweep.csv").size() == 2 * 3U);
}

BOOST_AUTO_TEST_CASE(correlations_are_data_too) {
    write("m.model", "param a = 0\nstate x = 0\nx' = cos(t + a)\n");
    write("a", "node,a\n0,0\n1,1\n2,3\n");
    succeeds("run m.model --complete 3 --nodes a --correlate x --t-end 62.83185307179586 --out o");
    BOOST_TEST(has(read("o/correlations.csv"), "node,0,1,2\n"));
    const double one = std::cos(1);
    const double two = std::cos(2);
    const double three = std::cos(3);
    BOOST_TEST(distance(numbers("o/correlations.csv"),
                        state{1, one, three, one, 1, two, three, two, 1}) < 1e-6);
    succeeds("run m.model --complete 3 --out o");
    BOOST_TEST(!fs::exists(folder / "o/correlations.csv"));
}

BOOST_AUTO_TEST_CASE(the_library_speaks_of_the_flags) {
    succeeds("run kuramoto --complete 3 --stepper rk4 --every 0.25 --out o");
    BOOST_TEST(has(errors, "0.3 apart, and not the 0.25 of --every"));
    succeeds("run kuramoto --complete 3 --max-step 0.01 --abs-tol 1e-6 --out o");
    BOOST_TEST(has(output, "2000 steps"));
    fails("run kuramoto --complete 3 --abs-tol -1", "--abs-tol must be");
    fails("run kuramoto --complete 3 --stepper rk4 --max-step 0.01 --out o", "is set by --dt");
    const std::string fast = "run hopfield --complete 3 --set K=300 x=0 --stepper rk4 --out o ";
    succeeds(fast + "--t-end 1");
    BOOST_TEST(has(errors, "steps of 0.0005; --dt sets another"));
    succeeds(fast + "--t-end 2 --resume o");
    BOOST_TEST(has(output, "4000 steps"));
    succeeds(fast + "--t-end 2.5 --resume o --dt 0.0005");
    fails(fast + "--t-end 3 --resume o --dt 0.1", "cannot resume with another --dt");
    for (const std::string method : {"", "--no-fft"}) {
        succeeds("run sis --lattice 4000 --kernel 'exp(-r / 100)' --t-end 0.01 --out o " + method);
        BOOST_TEST(has(errors, "pass --no-fft") == method.empty());
    }
}

BOOST_AUTO_TEST_CASE(the_models_and_checkpoints_of_release_1_1_give_its_results) {
    fs::copy(CIA_ODEINT_SOURCE_DIR "/test/release/stored/1.1", folder);
    std::istringstream lines(read("cases.txt"));
    std::size_t resumed = 0;
    for (std::string line; std::getline(lines, line);) {
        std::istringstream words(line);
        std::string name;
        std::string arguments;
        double tolerance = 0;
        if (line[0] == '#' || !std::getline(words >> name >> tolerance, arguments))
            continue;
        std::vector<std::string> ways{""};
        if (fs::exists(folder / (name + ".bin")))
            ways.push_back(" --resume " + name + ".bin");
        resumed += ways.size() - 1;
        for (const std::string& way : ways) {
            succeeds(std::string("run --t-end 2 --out o").append(arguments).append(way));
            const state ours = numbers("o/final.csv");
            const state theirs = numbers(name + ".csv");
            BOOST_TEST_REQUIRE(ours.size() == theirs.size());
            for (std::size_t i = 0; i < ours.size(); ++i)
                BOOST_TEST(std::abs(ours[i] - theirs[i]) <= tolerance * (1 + std::abs(theirs[i])),
                           name << way);
        }
    }
    BOOST_TEST(resumed == 10U);
}

BOOST_AUTO_TEST_CASE(a_sweep_of_release_1_resumes) {
    const std::string run =
        "run kuramoto --size 20 --flips 1 --stepper rk4 --sweep K=0:4:3 --t-end 1 --every 0.5 ";
    succeeds(run + "--out whole");
    succeeds(run + "--out o --resume '" CIA_ODEINT_SOURCE_DIR "/test/release/stored/sweep.bin'");
    BOOST_TEST(distance(numbers("o/final.csv"), numbers("whole/final.csv")) < 1e-13);
    // It keeps its means, which were of the samples at t = 0.5 and 1.
    state means;
    for (const char* strength : {"0", "2", "4"}) {
        succeeds("run kuramoto --size 20 --flips 1 --stepper rk4 --t-end 1 --every 0.5 --out one "
                 "--set K=" +
                 std::string(strength));
        const state samples = numbers("one/observables.csv");
        for (std::size_t width = samples.size() / 3, c = 0; c < width; ++c)
            means.push_back((samples[width + c] + samples[2 * width + c]) / 2);
    }
    BOOST_TEST(distance(numbers("o/sweep.csv"), means) < 1e-13);
}

BOOST_AUTO_TEST_CASE(a_folder_can_repeat_and_continue_its_run) {
    write("a net", "0 1\n1 2\n0 2\n");
    write("x", "node,theta,omega\n0,0,1\n1,0,2\n2,0,\n");
    write("p", "node,community\n0,left\n1,left\n2,=right\n");
    succeeds("run kuramoto --network 'a net' --nodes x --partition p --set K=0 --t-end 1 --seed 4 "
             "--out o");
    BOOST_TEST(has(errors, "from the seed 4: omega\n"));
    BOOST_TEST(has(read("o/observables.csv"), "r_community_left,r_community_=right"));
    BOOST_TEST(has(read("o/final_nodes.csv"), "node,theta,omega,community\n"));
    BOOST_TEST(has(read("o/final_nodes.csv"), ",2,left\n"));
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
        BOOST_TEST(!has(errors, "drawn"));
        BOOST_TEST(has(read("on/report.html"), "community =right: 1 node"));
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
    BOOST_TEST((read("o/final.csv") == last));
    BOOST_TEST((read("o/sweep.csv") == "mine"));
    BOOST_TEST((read("o/notes.txt") == "mine"));
    BOOST_TEST(has(read("o/report.html"), "kuramoto"));
    write("n", "0 1\n");
    fails("inspect n --save-partition n", "is an input");
}

BOOST_AUTO_TEST_CASE(a_name_that_is_not_utf8_repeats_from_valid_json) {
    write("caf\xe9", "0 1\n1 2\n2 3\n");
    succeeds("run kuramoto --network caf* --t-end 1 --out o");
    const std::string record = read("o/run_record.json");
    BOOST_TEST(!has(record, "\xe9"));
    BOOST_TEST(has(record, R"x('caf'\"$(printf '\\351')\"'')x"));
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
    BOOST_TEST(!has(errors, "hint"));
    BOOST_TEST((!has(report, "10<tspan")));
    succeeds("run cucker-smale --complete 30 --set K=40 --t-end 1 --out o");
    BOOST_TEST(has(read("o/report.html"), "10<tspan"));
    succeeds("run kuramoto --lattice 100 --kernel 'r < 2' --t-end 1 --out o");
    BOOST_TEST(has(errors, "normalisation=in-strength"));
}

BOOST_AUTO_TEST_SUITE_END()
