#include "../support/command.hpp"

BOOST_FIXTURE_TEST_SUITE(arguments, command_fixture)

BOOST_AUTO_TEST_CASE(numbers_are_decimal) {
    succeeds("run kuramoto --size 0100 --seed 010 --seeds 09 --t-end 0.1 --out o");
    BOOST_TEST(has(errors, "100 nodes"));
    BOOST_TEST(has(errors, "seed 10"));
    BOOST_TEST(has(output, "9 runs"));
    succeeds("inspect --complete 010 --blow-up 020 --rank 010");
    BOOST_TEST(has(errors, "10 nodes"));
    BOOST_TEST(has(errors, "to 20 nodes"));
    BOOST_TEST(has(output, "rank 10"));
    for (const std::string option : {"--t-end", "--dt", "--tol", "--every", "--flips", "--effort"})
        fails("run kuramoto " + option + " 0,5", option + " must be a number");
    fails("run kuramoto --seed 99999999999999999999", "whole number");
    fails("run kuramoto --coupling-tol -1", "not negative");
    succeeds("run kuramoto --complete 3 --coupling-tol 0 --out o");
}

BOOST_AUTO_TEST_CASE(the_help_keeps_its_tables) {
    for (const char* command : {"--help", "run --help"}) {
        succeeds(command);
        BOOST_TEST(has(output, "\n" + std::string(25, ' ') + "columns: theta omega\n"));
    }
    BOOST_TEST(has(output, "0 forbids approximations"));
}

BOOST_AUTO_TEST_CASE(a_number_stands_for_a_column) {
    const std::string run =
        "run kuramoto --complete 2 --t-end 2 --out o --set K=0 theta=1 omega=3 ";
    succeeds(run);
    BOOST_TEST((distance(numbers("o/final.csv"), state{7, 7}) < 1e-12));
    BOOST_TEST(!has(errors, "drawn"));
    write("x", "node,omega\n1,0\n");
    succeeds(run + "--nodes x");
    BOOST_TEST(distance(numbers("o/final.csv"), state{7, 1}) < 1e-12);
    succeeds(run + "--sweep omega=0:1:2");
    BOOST_TEST(distance(numbers("o/final.csv"), state{3, 3}) < 1e-12);
    succeeds("run cucker-smale --complete 1 --t-end 0 --out o --set v3=5 n=3");
    BOOST_TEST(numbers("o/final.csv").at(5) == 5);
    fails(run + "--set omega=fast", "omega must be a finite number");
    fails(run + "--set omga=1", "did you mean omega?");
}

BOOST_AUTO_TEST_CASE(a_projection_of_hyperedges_gets_a_note) {
    write("h", "0,1,2\n");
    for (const std::string model : {"sis", "kuramoto", "kuramoto-higher-order"}) {
        succeeds("run " + model + " --network h --hyperedges --t-end 0.1 --out o" +
                 (has(model, "higher") ? " --set weights=1,1,-2" : ""));
        BOOST_TEST(has(errors, "pairwise projection") == !has(model, "higher"));
    }
}

BOOST_AUTO_TEST_CASE(tiny_communities_are_measured_but_not_drawn) {
    std::string links;
    for (int node = 0; node < 40; ++node)
        for (int other = node + 1; other < (node < 10 ? 10 : node / 2 * 2 + 2); ++other)
            links += std::to_string(node) + " " + std::to_string(other) + "\n";
    write("n", links);
    succeeds("run kuramoto --network n --t-end 1 --plan dense --out o");
    BOOST_TEST(has(read("o/observables.csv"), "r_community_5"));
    const std::string report = read("o/report.html");
    BOOST_TEST(has(report, "community 0: 10 nodes"));
    BOOST_TEST(!has(report, "community 1"));
    BOOST_TEST(has(report, "as many terms"));
    BOOST_TEST(!has(report, "fewer terms"));
}

BOOST_AUTO_TEST_SUITE_END()
