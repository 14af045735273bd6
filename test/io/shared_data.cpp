// Public networks and reference trajectories, which are not part of the project.
#include "../support/command.hpp"

#include <iostream>

namespace {

const fs::path shared_folder = CIA_ODEINT_SHARED_DIR;

bool shared_data_is_absent() {
    const bool absent =
        !fs::exists(shared_folder / "networks") || !fs::exists(shared_folder / "reference");
    if (absent)
        std::cout << "skipped: no data in " << shared_folder << '\n';
    return absent;
}

std::string network_named(const std::string& name) {
    return "'" + (shared_folder / "networks" / name).string() + "' ";
}

/// The rows of the folder's own tables whose first cell names a file.
std::vector<std::vector<std::string>> rows_of_readme(const std::string& section) {
    std::ifstream readme(shared_folder / "networks/README.md");
    std::vector<std::vector<std::string>> rows;
    bool inside = false;
    for (std::string line; std::getline(readme, line);) {
        inside = line.rfind("## ", 0) == 0 ? has(line, section) : inside;
        if (!inside || line.rfind("| `", 0) != 0)
            continue;
        rows.push_back({line.substr(3, line.find('`', 3) - 3)});
        std::istringstream cells(line.substr(line.find('|', 1) + 1));
        for (std::string cell; std::getline(cells, cell, '|');)
            rows.back().push_back(cell);
    }
    BOOST_TEST_REQUIRE(!rows.empty());
    return rows;
}

} // namespace

BOOST_FIXTURE_TEST_SUITE(shared_data, command_fixture)

BOOST_AUTO_TEST_CASE(every_file_has_its_nodes_and_pairs) {
    if (shared_data_is_absent())
        return;
    for (const auto& row : rows_of_readme("Reading")) {
        succeeds("inspect --json --effort 0 " + network_named(row[0]) +
                 (has(row[0], "primaryschool") ? "--columns 2,3"
                  : has(row[0], "hyperedges")  ? "--hyperedges"
                                               : ""));
        BOOST_TEST((json("nodes") == std::stod(row[1])), row[0]);
        BOOST_TEST((json("pairs") == std::stod(row[2])), row[0]);
    }
}

BOOST_AUTO_TEST_CASE(awkward_files_are_read_or_refused) {
    if (shared_data_is_absent())
        return;
    std::ifstream table(shared_folder / "faults/files/expected.tsv");
    std::string line;
    std::size_t count = 0;
    for (std::getline(table, line); std::getline(table, line); ++count) {
        std::istringstream cells(line);
        std::array<std::string, 4> row;
        for (std::string& cell : row)
            std::getline(cells, cell, '\t');
        const auto& [name, nodes, pairs, must] = row;
        const bool is_read =
            sim("inspect --json '" + (shared_folder / "faults/files" / name).string() + "'") == 0;
        const bool is_right =
            is_read && json("nodes") == std::stod(nodes) && json("pairs") == std::stod(pairs);
        BOOST_TEST(((has(must, "read") && is_right) || (has(must, "refuse") && !is_read) ||
                    (has(must, "note") && has(errors, "pass --header"))),
                   name << ": " << errors);
    }
    BOOST_TEST(count >= 38U);
    succeeds("run hopf-connectome --t-end 1 --set K=1e-8 --out o --network " +
             network_named("DTI_CM.mat") + "--lengths " + network_named("DTI_LEN.mat"));
    succeeds("run hopf-connectome --t-end 1 --out o --network '" +
             (shared_folder / "faults/files/ring_connectivity.zip").string() + "'");
}

BOOST_AUTO_TEST_CASE(plans_are_as_lean_as_the_known_ones) {
    if (shared_data_is_absent())
        return;
    double logarithms = 0;
    double count = 0;
    for (const auto& row : rows_of_readme("Structure")) {
        succeeds("inspect --json --undirected --unweighted --no-self-loops " +
                 network_named(row[0]));
        BOOST_TEST(json("entries") == std::stod(row[1]));
        BOOST_TEST(json("corrections") <= std::stod(row[2]),
                   row[0] << " has " << json("corrections") << " corrections");
        if (row[3] != " ") {
            logarithms += std::log(json("entries") / json("terms"));
            ++count;
        }
    }
    BOOST_TEST(std::exp(logarithms / count) >= 3.5);
    succeeds("inspect --json " + network_named("aves-wildbird-network.edges") + "--partition " +
             network_named("aves-wildbird-network.rber-communities.txt"));
    BOOST_TEST(json("corrections") == 4734);
}

BOOST_AUTO_TEST_CASE(every_reference_is_reproduced) {
    if (shared_data_is_absent())
        return;
    std::size_t count = 0;
    for (const auto& item : fs::directory_iterator(shared_folder / "reference")) {
        const fs::path& case_folder = item.path();
        if (!fs::is_directory(case_folder))
            continue;
        const std::string model = case_folder.filename();
        const std::string run =
            "run " + model + " --network " + network_named("aves-wildbird-network.edges") +
            "--nodes '" + (case_folder / "nodes.csv").string() + "' $(cat '" +
            (case_folder / "settings.txt").string() + "') --coupling-tol 1e-10 --out o ";
        succeeds(run + "--stepper euler --dt 0.1");
        BOOST_TEST(distance(numbers("o/final.csv"), numbers(case_folder / "euler.csv")) <= 1e-10,
                   model);
        if (fs::exists(case_folder / "converged.csv")) {
            succeeds(run + "--tol 1e-10");
            BOOST_TEST(distance(numbers("o/final.csv"), numbers(case_folder / "converged.csv")) <=
                           1e-7,
                       model);
        }
        ++count;
    }
    BOOST_TEST(count >= 11U);
}

BOOST_AUTO_TEST_SUITE_END()
