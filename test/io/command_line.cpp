#include "../support/command.hpp"

#include <cia_odeint/io/checkpoint.hpp>
#include <cia_odeint/io/node_table.hpp>
#include <cia_odeint/io/partition_file.hpp>
#include <cia_odeint/version.hpp>

#include <cstring>

BOOST_FIXTURE_TEST_SUITE(command_line, command_fixture)

BOOST_AUTO_TEST_CASE(inspect_counts_a_network_from_the_standard_input) {
    write("n", "a b\nb c\nc a\nc d\nd e\nd f\ne f\ne e\n");
    BOOST_TEST(sim("inspect - --json --out o --save-partition p < n") == 0);
    BOOST_TEST((state{json("nodes"), json("pairs"), json("entries"), json("communities"),
                      json("corrections")} == state{6, 7, 15, 2, 2}));
    BOOST_TEST(has(errors, "read standard input as an edge list: undirected, unweighted"));
    BOOST_TEST(has(read("o/report.html"), "data:image/png"));
    succeeds("inspect n --partition p --plan communities");
    BOOST_TEST(has(output, "corrections  2"));
    BOOST_TEST(has(output, "[runs]"));
}

BOOST_AUTO_TEST_CASE(every_stepper_solves_two_oscillators) {
    write("n", "0 1\n");
    write("x", "node,omega,theta,velocity\n1,0,2,0\n0,0,0,0\n");
    const double half_gap = std::atan(std::tan(1) * std::exp(-1.003));
    for (const auto& [name, error] : std::map<std::string, double>{{"euler", 1e-2},
                                                                   {"rk4", 1e-9},
                                                                   {"dopri5", 1e-7},
                                                                   {"bulirsch-stoer", 1e-7},
                                                                   {"adams-bashforth", 1e-7},
                                                                   {"rosenbrock4", 1e-7},
                                                                   {"implicit-euler", 1e-2},
                                                                   {"euler-maruyama", 1e-2},
                                                                   {"heun", 1e-4}}) {
        succeeds("run kuramoto --network n --nodes x --t-end 1.003 --dt 0.01 --out o --stepper " +
                 name);
        BOOST_TEST(distance(numbers("o/final.csv"), state{1 - half_gap, 1 + half_gap}) < error,
                   name);
    }
    const std::string pendulum = "run kuramoto-inertia --network n --nodes x --t-end 3 --dt 0.01 ";
    succeeds(pendulum + "--out exact");
    for (const char* name : {"verlet", "symplectic-rkn"}) {
        succeeds(pendulum + "--out o --stepper " + name);
        BOOST_TEST(distance(numbers("o/final.csv"), numbers("exact/final.csv")) < 1e-4);
    }
    fails(pendulum + "--stepper verlet --set damping=0.1", "needs a Hamiltonian model");
}

BOOST_AUTO_TEST_CASE(generated_networks_equal_their_files) {
    const std::string run = "run kuramoto --t-end 2 --set alpha=1 --set K=9 ";
    for (const std::string options :
         {"--lattice 3x4 --kernel 'exp(-r) / r'",
          "--lattice 3x4 --open --no-fft --kernel 'exp(-r) / r'", "--complete 12"}) {
        std::ostringstream rows;
        rows.precision(17);
        const auto gap = [&](int d, int side) {
            return has(options, "open") ? d : std::min(std::abs(d), side - std::abs(d));
        };
        for (int i = 0; i < 144; ++i) {
            const double r = std::hypot(gap(i / 48 - i % 12 / 4, 3), gap(i / 12 % 4 - i % 4, 4));
            rows << (r == 0                     ? 0
                     : has(options, "complete") ? 1
                                                : std::exp(-r) / r)
                 << (i % 12 == 11 ? '\n' : ' ');
        }
        write("n", rows.str());
        succeeds(run + "--network n --out file");
        succeeds(run + options + " --out o");
        BOOST_TEST(distance(numbers("o/final.csv"), numbers("file/final.csv")) < 1e-9);
        succeeds("inspect --json " + options);
        BOOST_TEST((state{json("nodes"), json("pairs"), json("entries")} == state{12, 66, 132}));
    }
    fails(run + "--lattice 10", "--kernel");
    fails(run + "--lattice 10x --kernel 1", "takes a shape");
    fails(run + "--lattice 10 --kernel 'exp(-d)'", "--kernel:1:6");
    fails(run + "--lattice 10 --kernel 'r / N'", "of r alone");
    fails(run + "--lattice 10 --kernel 'log(3 - r)'", "must be finite");
    fails(run + "--complete 10 --size 10", "excludes");
}

BOOST_AUTO_TEST_CASE(a_lattice_is_drawn_and_resumes_with_its_pictures) {
    for (const auto& [shape, title] :
         std::map<std::string, std::string>{{"50", "theta in space and time"},
                                            {"9x8", "theta at t = 6"},
                                            {"4x5x6", "middle plane"}}) {
        const std::string run =
            "run kuramoto --stepper rk4 --dt 0.01 --every 0.01 --kernel 'exp(-r)' --lattice " +
            shape;
        succeeds(run + " --t-end 6 --out whole");
        succeeds(run + " --t-end 2 --out o");
        succeeds(run + " --t-end 6 --out o --resume o");
        BOOST_TEST(has(read("o/report.html"), title));
        BOOST_TEST((read("o/report.html") == read("whole/report.html")));
    }
}

BOOST_AUTO_TEST_CASE(populations_are_observed_unless_a_checkpoint_began_without_them) {
    std::string rows;
    for (int i = 0; i < 1600; ++i)
        rows += std::string(i / 40 == i % 40         ? "0"
                            : i / 800 == i % 40 / 20 ? "0.6"
                                                     : "0.4") +
                (i % 40 == 39 ? "\n" : " ");
    write("n", rows);
    const std::string run = "run kuramoto --network n --t-end 2 --every 0.5 ";
    succeeds(run + "--out whole");
    BOOST_TEST(has(read("whole/observables.csv"), "t,r,r_community_0,r_community_1\n"));
    succeeds(run + "--out o --resume '" CIA_ODEINT_SOURCE_DIR
                   "/test/release/stored/populations.bin'");
    succeeds(run + "--out o --resume o");
    BOOST_TEST(has(read("o/observables.csv"), "r_community_7"));
    BOOST_TEST(distance(numbers("o/final.csv"), numbers("whole/final.csv")) < 1e-9);
}

BOOST_AUTO_TEST_CASE(every_model_runs_and_verifies) {
    succeeds("--help");
    const std::string help = output;
    for (const std::string model :
         {"kuramoto", "kuramoto-harmonics", "kuramoto-inertia", "kuramoto-higher-order",
          "desai-zwanzig", "fitzhugh-nagumo", "van-der-pol", "cucker-smale", "hegselmann-krause",
          "hopfield", "bornholdt-rohlf"}) {
        BOOST_TEST(has(help, "  " + model + " "));
        succeeds("run " + model + " --size 120 --t-end 0.5 --every 0.25 --verify --out o");
        BOOST_TEST(std::stod(output.substr(output.rfind(", or ") + 5)) < 1e-6, output);
        BOOST_TEST(has(read("o/report.html"), "<polyline"));
    }
    write("h", "0,1,2\n");
    write("x", "node,omega,theta\n0,0,0\n1,0,1\n2,0,0.5\n");
    succeeds("run kuramoto-higher-order --network h --hyperedges --nodes x --set weights=1,1,-2 "
             "--stepper euler --t-end 0.1 --out o");
    BOOST_TEST(numbers("o/final.csv")[0] == 0.1 * 2 * std::sin(1.5) / 9,
               boost::test_tools::tolerance(1e-12));
}

BOOST_AUTO_TEST_CASE(a_model_file_takes_every_option) {
    write("n", "0 1\n");
    write("x", "node,x,rate\n1,2,\n0,0,0.5\n");
    write("m.model", "# <b>\nparam K = 1, rate = 0\nstate x = 1\n"
                     "x' = rate + K * sum(x[j] - x)\nobserve centre = average(x)\n");
    const std::string run = "run m.model --network n --nodes x --t-end 1 --dt 0.01 --out o ";
    const double gap = 2.125 * std::exp(-4) - 0.125;
    for (const char* name : {"dopri5", "rk4", "rosenbrock4"}) {
        succeeds(run + "--set K=2 --verify --stepper " + name);
        BOOST_TEST(distance(numbers("o/final.csv"), state{1.25 - gap / 2, 1.25 + gap / 2}) < 1e-7);
    }
    BOOST_TEST(has(errors, "split exactly, rank 2"));
    const std::string report = read("o/report.html");
    BOOST_TEST(has(report, "split exactly"));
    BOOST_TEST(has(report, "&#60;b&#62;"));
    BOOST_TEST((!has(report, "# <b>")));
    succeeds(run + "--set rate=1.5");
    BOOST_TEST(has(read("o/observables.csv"), "centre"));
    BOOST_TEST(std::abs(numbers("o/final.csv")[0] + numbers("o/final.csv")[1] - 4) < 1e-12);
    succeeds(run + "--sweep K=0:1:3");
    BOOST_TEST(has(read("o/sweep.csv"), "centre"));
    fails(run + "--set k=1", "K, rate");
    write("m.model", "state x = 1\nx' = y\n");
    fails(run, "m.model:2:6: ");
}

BOOST_AUTO_TEST_CASE(a_model_file_with_noise_and_resets_resumes_to_the_last_bit) {
    const std::string text = "state v = uniform(0, 1)\nv' = 1 + mean(v[j] - v)\n"
                             "noise v = 0.1 * v\nwhen v > 1: v = 0\n";
    write("m.model", text);
    const std::string run = "run m.model --size 40 --flips 2 --dt 0.01 --every 0.5 ";
    succeeds(run + "--t-end 3 --out whole");
    succeeds(run + "--t-end 1 --out parts");
    succeeds(run + "--t-end 3 --out parts --resume parts");
    BOOST_TEST(read("whole/final.csv") == read("parts/final.csv"));
    BOOST_TEST(magnitude(numbers("whole/final.csv")) <= 1);
    fails(run + "--stepper dopri5", "heun");
    write("m.model", text + "when v < 0: v = 0\n");
    fails(run + "--t-end 4 --out parts --resume parts", "model");
}

BOOST_AUTO_TEST_CASE(delays_take_lengths_by_label_and_resume_to_the_last_bit) {
    write("n", "0 1 1\n1 2 2\n");
    write("d", "2 1 3\n1 0 23.4\n0 2 7\n");
    const std::string run =
        "run hopf-connectome --network n --format edges --lengths d --every 0.5 ";
    for (const std::string way : {"--set sigma=0.1 ", "--stepper rk4 ", "--delays rounded "}) {
        succeeds(run + way + "--t-end 12 --out whole");
        succeeds(run + way + "--t-end 4.3 --out parts");
        succeeds(run + way + "--t-end 12 --out parts --resume parts");
        BOOST_TEST(read("whole/final.csv") == read("parts/final.csv"));
    }
    succeeds(run + "--set K=0 --set omega=1.5708 --t-end 300 --out o --verify");
    BOOST_TEST(has(read("o/report.html"), "Correlations of x"));
    BOOST_TEST((has(read("o/report.html"), "peak at 0.25<")));
    succeeds(run + "--sweep speed=5:10:2 --out o");

    write("m.model", "state x = 1\nx' = -mean(x[j](t - length))\n");
    write("e", "0 1 1\n1 2 1\n");
    succeeds("run m.model --network n --lengths e --t-end 3 --every 0.7 --out o");
    BOOST_TEST(distance(numbers("o/final.csv"), state(3, -1.0 / 6)) < 1e-8);
    fails("run m.model --network n", "--lengths");
    for (const auto& [text, cause] :
         std::map<std::string, std::string>{{"0 1 2\n", "to \"1\" no length"},
                                            {"0 1 2\n1 2 -1\n", "negative"},
                                            {"2 3 1\n", "node \"3\""}}) {
        write("d", text);
        fails(run, cause);
    }
}

BOOST_AUTO_TEST_CASE(every_shipped_file_runs_by_its_name) {
    for (const auto& file : fs::directory_iterator(CIA_ODEINT_SOURCE_DIR "/example/models")) {
        const std::string name = file.path().stem().string();
        succeeds("show " + name);
        BOOST_TEST(output == read(file.path()));
        if (name != "hopf-connectome") // It needs lengths.
            succeeds("run " + name +
                     " --size 40 --flips 2 --t-end 0.1 --dt 0.001 --every 0.05 --out o");
    }
}

BOOST_AUTO_TEST_CASE(mistakes_get_the_valid_choices) {
    fails("run kuramato", "kuramoto-harmonics");
    fails("run kuramoto --stepper rk5", "dopri5");
    fails("run kuramoto --set k=1", "K, alpha");
    fails("run kuramoto --set K=1x", "K must be a finite number");
    fails("run kuramoto --dt 0", "--dt");
    for (const char* usage : {"run kuramato", "run kuramoto --set K=x", "run kuramoto --tend 1",
                              "run sis --set beta=", "run kuramoto --hysteresis", "inspect",
                              "run cucker-smale --set sigma=-1"})
        BOOST_TEST(sim(usage) == 2, usage);
    fails("run kuramoto --stepper dorpi5", "did you mean dopri5?");
    fails("run kuramoto --tend 1", "did you mean --t-end?");
    succeeds("--version");
    BOOST_TEST(output == "cia_sim " CIA_ODEINT_VERSION "\n");
    succeeds(
        "run --set K=2 alpha=1 normalization=in_strength kuramoto --size 20 --t-end 1 --out o");
    BOOST_TEST(
        has(read("o/report.html"), "K = 2; alpha = 1; noise = 0; normalisation = in-strength"));
    fails("run kuramoto --size -5", "whole number");
    fails("run kuramoto --set noise=1 --stepper dopri5", "heun");
    fails("inspect missing", "missing: cannot open it");
    fails("insect x", "inspect, run");
    fails("run desai-zwanzig --size 20 --stepper euler --dt 9 --t-end 900", " at t = ");
}

BOOST_AUTO_TEST_CASE(labels_come_back_from_every_output) {
    write("n", "source,target\n=1+1,\"a,\"\"b\"\"\"\n<script>,=1+1\n");
    succeeds("run hopfield --network n --t-end 1 --out first --trajectory csv");
    BOOST_TEST(has(read("first/final.csv"), "\n'=1+1,"));
    BOOST_TEST(has(read("first/trajectory.csv"), "\n1,'=1+1,"));
    BOOST_TEST(!has(read("first/report.html"), "<script"));
    succeeds("run hopfield --network n --nodes first/final.csv --t-end 0 --seed 5 --out second");
    BOOST_TEST(read("second/final.csv") == read("first/final.csv"));
}

BOOST_AUTO_TEST_CASE(a_resumed_run_is_the_same_to_the_bit) {
    for (const std::string run :
         {"kuramoto --stepper rk4 --trajectory csv",
          "desai-zwanzig --set noise=0.3 --trajectory npy", "kuramoto --stepper adams-bashforth",
          "kuramoto-inertia --stepper verlet", "bornholdt-rohlf --set noise=30 --trajectory npy"}) {
        const std::string common = "run " + run + " --size 50 --seed 3 --every 0.2 ";
        succeeds(common + "--t-end 2 --out whole");
        succeeds(common + "--t-end 0.93 --out part");
        succeeds(common + "--t-end 2 --out part --resume part");
        for (const auto& file : fs::directory_iterator(folder / "whole"))
            BOOST_TEST((read(file.path()) == read("part" / file.path().filename()) ||
                        file.path().filename() == "run_record.json"),
                       run << ": " << file.path().filename());
    }
    const std::string npy = read("whole/trajectory.npy");
    BOOST_TEST(has(npy, "'shape': (11,50,1,)"));
    BOOST_TEST((npy.size() == 128 + 11 * 50 * 8));
    BOOST_TEST((npy[127] == '\n'));
    fails("run bornholdt-rohlf --size 50 --seed 3 --trajectory npy --resume part",
          "another value of noise");
}

// Release 1.0 wrote these files: the checkpoint at t = 1, and final.csv by an unbroken run.
BOOST_AUTO_TEST_CASE(the_files_of_release_1_still_open) {
    const std::string stored = CIA_ODEINT_SOURCE_DIR "/test/release/stored/";
    succeeds("run kuramoto --network '" + stored + "network.txt' --partition '" + stored +
             "partition.csv' --resume '" + stored +
             "checkpoint.bin' --stepper rk4 --set K=3 --seed 2 --every 0.5 --t-end 2 --out o");
    const std::vector<std::string> labels{"a", "b", "c", "d", "e", "f", "g"};
    const auto phases = [&](const fs::path& file) {
        return cia::read_node_table(file, labels, {"theta"}).columns.at("theta");
    };
    BOOST_TEST(distance(phases(folder / "o/final.csv"), phases(stored + "final.csv")) < 1e-13);
    BOOST_TEST(cia::read_checkpoint(stored + "checkpoint.bin").arrays.at("state").size() == 7);
    BOOST_TEST(cia::read_partition(stored + "partition.csv", labels).communities.labels() ==
               (std::vector<std::size_t>{0, 0, 0, 1, 1, 1, cia::no_community}));
}

// Release 1.1 wrote the checkpoint at t = 1, and the table by an unbroken run.
BOOST_AUTO_TEST_CASE(a_history_of_the_fits_of_release_1_1_goes_on) {
    const std::string stored = "'" CIA_ODEINT_SOURCE_DIR "/test/release/stored/delayed_fits";
    const std::string run = "run " + stored + ".model' --complete 12 --stepper heun --every 0.5 ";
    succeeds(run + "--t-end 1.5 --out o --resume " + stored + ".bin'");
    succeeds(run + "--t-end 2 --out o --resume o");
    BOOST_TEST(distance(numbers("o/final.csv"), numbers(stored.substr(1) + ".csv")) < 1e-12);

    succeeds(run + "--t-end 1 --out new");
    succeeds(run + "--t-end 2 --out new --resume new");
    succeeds(run + "--t-end 2 --out whole");
    BOOST_TEST(read("new/final.csv") == read("whole/final.csv"));
}

BOOST_AUTO_TEST_CASE(fitted_runs_end_where_the_direct_sum_does) {
    write("saturates.model", "state x = uniform(0, 1)\nx' = -x + mean(1 - exp(-30 * x * x[j]))\n");
    write("healthy.model", "param b = uniform(1, 2)\nstate x = 0\n"
                           "x' = -x + (1 - x) * mean(1 - exp(-b * x[j]))\n");
    for (const std::string model : {"saturates.model", "cucker-smale"}) {
        const std::string run =
            "run " + model + " --complete 600 --t-end 3 --stepper heun --verify ";
        succeeds(run + "--out fast");
        succeeds(run + "--coupling-tol 0 --out exact");
        BOOST_TEST(!has(errors, "fitted to"));
        BOOST_TEST(distance(numbers("fast/final.csv"), numbers("exact/final.csv")) < 1e-5);
        BOOST_TEST(read("fast/final.csv") != read("exact/final.csv"));
    }
    succeeds("run healthy.model --complete 300 --t-end 100 --out o");
    BOOST_TEST(has(errors, "fitted to"));
    BOOST_TEST(magnitude(numbers("o/final.csv")) == 0);
}

BOOST_AUTO_TEST_CASE(an_interrupt_leaves_a_checkpoint_and_a_kill_no_result) {
    const std::string run = "run kuramoto --size 50 --set noise=0.1 --trajectory npy --every 1 ";
    // The signal is sent once the first periodic checkpoint shows that the run is under way.
    const auto stopped_by = [&](const std::string& signal, const std::string& out) {
        return sim(run + "--t-end 1e7 --checkpoint-every 0.01 --out " + out + " & while [ ! -e " +
                   out + "/checkpoint.bin ] && kill -0 $!; do sleep 0.01; done; kill -" + signal +
                   " $!; wait $!");
    };
    BOOST_TEST(stopped_by("INT", "a") == 130);
    const double t = std::stod(errors.substr(errors.find("stopped at t = ") + 15));
    const std::string end = "--t-end " + std::to_string(std::ceil(t) + 5);
    BOOST_TEST(!fs::exists(folder / "a/final.csv"));
    BOOST_TEST(!fs::exists(folder / "a/trajectory.npy"));
    succeeds(run + end + " --out a --resume a");
    succeeds(run + end + " --out b");
    BOOST_TEST((read("a/final.csv") == read("b/final.csv")));
    BOOST_TEST((read("a/trajectory.npy") == read("b/trajectory.npy")));
    BOOST_TEST(stopped_by("HUP", "h") == 129);
    BOOST_TEST(has(errors, "--resume h"));
    BOOST_TEST(stopped_by("KILL", "c") == 137);
    BOOST_TEST(!fs::exists(folder / "c/final.csv"));
    BOOST_TEST(!fs::exists(folder / "c/trajectory.npy"));
}

BOOST_AUTO_TEST_CASE(the_parameters_of_a_series_need_that_series) {
    const std::string run = "run cucker-smale --size 50 --t-end 0.1 --out o --set p=7";
    BOOST_TEST(sim(run) != 0);
    BOOST_TEST(has(errors, "expansion=fourier"));
    succeeds(run + " --set expansion=fourier");
}

BOOST_AUTO_TEST_CASE(a_failed_write_is_an_error) {
    BOOST_TEST(
        sim("run kuramoto --size 5000 --t-end 0.1 --stepper euler --out o", "ulimit -f 8;") == 1);
    BOOST_TEST(has(errors, "cannot write"));
    BOOST_TEST(fs::is_empty(folder / "o"));
}

BOOST_AUTO_TEST_SUITE_END()
