#include "../support/files.hpp"

#include <cia_odeint/io.hpp>
#include <cia_odeint/network/planted_network.hpp>
#include <cia_odeint/network/ring_network.hpp>

BOOST_FIXTURE_TEST_SUITE(writing, scratch_folder)

const std::vector<std::string> names{"1", "2", "3", "4"};

BOOST_AUTO_TEST_CASE(node_tables) {
    const auto table = [](const std::string& bytes) {
        std::istringstream in(bytes);
        return cia::read_node_table(in, "file", names, {"theta", "omega"});
    };
    const cia::node_table found =
        table("Start\n\nTheta;NODE;colour\n0,5;3;red\n-1e-3;1.0;\n;2;blue\n");
    const state& theta = found.columns.at("theta");
    BOOST_TEST((theta[0] == -1e-3));
    BOOST_TEST(std::isnan(theta[1]));
    BOOST_TEST((theta[2] == 0.5));
    BOOST_TEST(std::isnan(theta[3]));
    BOOST_TEST(found.columns.size() == 1U);
    BOOST_TEST(has(found.notes.at(0), "colour"));
    BOOST_TEST(throws<cia::read_error>("file:2: the network has no node \"9\"",
                                       [&] { table("node,theta\n9,1\n"); }));
    BOOST_TEST(throws<cia::read_error>("file:3: the node \"1\" is already on line 2",
                                       [&] { table("node,theta\n1,1\n1,2\n"); }));
    BOOST_TEST(throws<cia::read_error>("file:2: this row has 3 cells",
                                       [&] { table("node,theta\n1,0,5\n"); }));
    BOOST_TEST(throws<cia::read_error>("column \"node\"", [&] { table("1,2\n"); }));
}

BOOST_AUTO_TEST_CASE(partitions) {
    const auto partition = [](const std::string& bytes) {
        std::istringstream in(bytes);
        return cia::read_partition(in, "file", names).communities.labels();
    };
    const std::vector<std::size_t> expected{0, 1, 0, 0};
    for (const char* bytes :
         {"1 3 4\n2\n", "0 2 3\n1\n", "1 5\n2 8\n3 5\n4 5\n", "0\n1\n0\n0\n",
          "Cluster,Id\nx,1\ny,2\nx,4\nx,3\n",
          "# cia_odeint partition, format 1\nnode,community\n1,0\n2,1\n3,0\n4,0\n"})
        BOOST_TEST(partition(bytes) == expected, bytes);
    BOOST_TEST(throws<cia::read_error>(
        "later release", [&] { partition("# cia_odeint partition, format 2\nnode,community\n"); }));
    BOOST_TEST(throws<cia::read_error>("already on line 1", [&] { partition("1 2 3\n3 4\n"); }));

    const std::vector<std::string> odd{"=1+1", "a,\"b\"", "#c", "node"};
    const cia::node_partition saved(std::vector<int>{1, -1, 0, 1});
    cia::write_partition(folder / "p.csv", saved, odd);
    BOOST_TEST(cia::read_partition(folder / "p.csv", odd).communities.labels() == saved.labels());
    BOOST_TEST(has(read("p.csv"), "\n'=1+1,1\n"));
}

BOOST_AUTO_TEST_CASE(checkpoints_keep_every_bit_and_notice_damage) {
    const cia::checkpoint content{{{"k", "v"}}, {{"x", {0.1}}}};
    cia::write_checkpoint(folder / "c", content);
    const auto word = [](char low) { return low + std::string(7, '\0'); };
    const std::string bytes = read("c");
    const std::string format_1 = "cia_odeint checkpoint\n" + word(1) + word(1) + word(1) + "k" +
                                 word(1) + "v" + word(1) + word(1) + "x" + word(1) +
                                 "\x9A\x99\x99\x99\x99\x99\xB9\x3F";
    BOOST_TEST((bytes.substr(0, bytes.size() - 8) == format_1));
    BOOST_TEST((cia::read_checkpoint(folder / "c").arrays == content.arrays));
    BOOST_TEST((cia::read_checkpoint(folder / "c").texts == content.texts));
    for (std::size_t at = 0; at < bytes.size(); ++at)
        for (const std::string& damaged :
             {bytes.substr(0, at),
              std::string(bytes).replace(at, 1, 1, static_cast<char>(bytes[at] ^ 0x40))}) {
            write("d", damaged);
            BOOST_TEST(
                throws<cia::read_error>("checkpoint", [&] { cia::read_checkpoint(folder / "d"); }));
        }
}

BOOST_AUTO_TEST_CASE(a_file_appears_whole_or_not_at_all) {
    write("f", "old");
    cia::output_file(folder / "f").write("abandoned");
    BOOST_TEST((read("f") == "old"));
    BOOST_TEST(!fs::exists(folder / "f.partial"));
    cia::output_file file(folder / "f", folder / "f", 2);
    file.write("ive");
    BOOST_TEST(read("f") == "old");
    file.commit();
    BOOST_TEST(read("f") == "olive");
    BOOST_TEST(throws<cia::write_error>("No such file",
                                        [&] { return cia::output_file(folder / "none" / "f"); }));
}

BOOST_AUTO_TEST_CASE(the_binned_matrix_equals_the_binned_links) {
    const cia::network network = cia::ring_network(103, 20) + cia::planted_network({40, 63}, 5);
    const cia::detail::node_order given;
    cia::detail::adjacency_image image(103, 10, given);
    cia::detail::access::data(network)->description->draw(image);
    state expected(100);
    network.for_each_link([&](std::size_t l, std::size_t m, double weight) {
        expected[m * 10 / 103 * 10 + l * 10 / 103] += weight;
    });
    BOOST_TEST(image.sums == expected);
}

BOOST_AUTO_TEST_CASE(text_stays_text_in_a_report) {
    const std::string script = "<script>'\"&";
    cia::html_report page(script, cia::complete_network(2), {script, "b"});
    page.add_note(script);
    page.add_plot(script, script, script, {0, 1}, {{script, {1, 1}}, {script, {0, NAN}}});
    page.add_phases(script, {0, 1});
    page.add_arrows(script, script, script, {0, 0}, {0, 0}, {0, 0}, {0, 0});
    const std::string html = page.html();
    BOOST_TEST((!has(html, "<script")));
    BOOST_TEST((has(html, "<title>&#60;script&#62;&#39;&#34;&#38;</title></circle>")));
    BOOST_TEST(!has(html, "nan,"));
    BOOST_TEST(!has(html, "nan "));
    BOOST_TEST(!has(html, "http:"));
}

BOOST_AUTO_TEST_SUITE_END()
