#include "../support/command.hpp"
#include "binary_files.hpp"

namespace {

std::string lengths_in(const std::string& bytes, const cia::read_options& options = {}) {
    std::istringstream in(bytes);
    return links_in(cia::read_lengths(in, "file", options));
}

} // namespace

struct lengths_fixture : command_fixture {
    /// With y = t, a node whose one link has the weight 1 and the length d reaches (4 - d)^2 / 2.
    double length_heard(const std::string& options) {
        write("m.model", "state x = 0, y = 0\nx' = sum(y[j](t - length))\ny' = 1\n");
        succeeds("run m.model --t-end 4 --out o --network n --lengths d " + options);
        return std::round(1e4 * (4 - std::sqrt(2 * numbers("o/final.csv")[0]))) / 1e4;
    }
};

BOOST_FIXTURE_TEST_SUITE(lengths, lengths_fixture)

BOOST_AUTO_TEST_CASE(what_is_named_length_wins) {
    const char* graphml =
        "<graphml><key id='w' attr.name='weight'/><key id='l' attr.name='length'/><graph><node "
        "id='1'/><node id='2'/><edge source='1' target='2'><data key='l'>3</data><data "
        "key='w'>5</data></edge></graph></graphml>";
    const char* gexf =
        "<gexf><graph><attributes class='edge'><attribute id='0' "
        "title='length'/></attributes><nodes><node id='1'/><node id='2'/></nodes><edges><edge "
        "source='1' target='2' weight='5'><attvalues><attvalue for='0' "
        "value='3'/></attvalues></edge></edges></graph></gexf>";
    for (const char* bytes :
         {"source,target,weight,length\n1,2,5,3\n", "from,to,Length (km),weight\n1,2,3,1\n",
          "name,bus0,bus1,x,length_factor,length\nL,1,2,5,6,3\n",
          ",from_bus,to_bus,r,length_km\n0,1,2,5,3\n", "source,target,x,weight\n1,2,5,3\n",
          "id,bus0,bus1,d\n7,1,2,3\n", "1 2 3\n", "1 2 {'weight': 5, 'distance': 3}\n",
          "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight 5 length 3 ] ]",
          "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 value 3 ] ]", graphml,
          gexf})
        BOOST_TEST(lengths_in(bytes) == "1-2*3", bytes);
    BOOST_TEST(lengths_in("1 2 {'length': 3}\n2 3 {'weight': 5}\n") == "1-2*3 3");
    BOOST_TEST(lengths_in("from,to,length,d\n1,2,5,3\n",
                          with([](auto& o) { o.weight_name = "d"; })) == "1-2*3");
}

BOOST_AUTO_TEST_CASE(they_take_the_options_of_the_network) {
    write("n", "x,p,q\n9,1,2\n");
    write("d", "x,p,q,d\n9,1,2,1.5\n");
    BOOST_TEST(length_heard("--columns p,q --unweighted") == 1.5);
    BOOST_TEST(has(errors, "note on the lengths: column 1 \"x\" is ignored; --length-column K"));
    write("d", "1 2 2.5\n");
    BOOST_TEST(length_heard("--columns 2,3") == 2.5);
    BOOST_TEST(has(errors, "does not fit the network's --columns"));
    write("d", npy_of({2, 2}, {HUGE_VAL, 2, 2, HUGE_VAL}));
    BOOST_TEST(length_heard("--columns 2,3 --no-self-loops --undirected --repeated sum") == 2);
    write("n", "1 2\n");
    write("d", "from,to,length\n1,2,2\n1,2,1\n");
    BOOST_TEST(length_heard("--repeated max") == 2);
    BOOST_TEST(length_heard("--repeated last") == 1);
    BOOST_TEST(length_heard("--repeated sum") == 3);
    fails("run m.model --network n --lengths d", "has the length 1 here, but 2");
    write("d", npy_of({3, 2, 2}, {0, 1, 1, 0, 0, 2, 2, 0, 0, 3, 3, 0}));
    fails("run m.model --network n --lengths d", "--length-variable :K");
    BOOST_TEST(length_heard("--length-variable :2") == 2);
}

BOOST_AUTO_TEST_CASE(a_length_and_its_mirror_image_never_add_up) {
    write("n", "1 2\n");
    write("d", npy_of({2, 2}, {0, 1, 2, 0}));
    BOOST_TEST(length_heard("--undirected --repeated sum") == 1.5);
    BOOST_TEST(has(errors, "the mean of an entry and its mirror image"));
    write("d", ",1,2\n1,0,2\n2,0,0\n");
    BOOST_TEST(length_heard("--undirected --repeated sum") == 2);
    write("d", npy_of({2, 2}, {0, 1, std::nextafter(1.0, 2.0), 0}));
    fails("run m.model --network n --lengths d --undirected", "1.0000000000000002");
}

#if defined(CIA_ODEINT_HAS_LIBZIP)
BOOST_AUTO_TEST_CASE(a_subject_keeps_its_own_lengths) {
    write("n", zip_of({{"s1/weights.txt", "0 1\n1 0\n"},
                       {"s1/tract_lengths.txt", "0 1\n1 0\n"},
                       {"s2/weights.txt", "0 1\n1 0\n"},
                       {"s2/tract_lengths.txt", "0 2\n2 0\n"}}));
    fs::create_symlink(folder / "n", folder / "d");
    BOOST_TEST(length_heard("--variable s2") == 2);
    BOOST_TEST(length_heard("--variable s2 --length-variable s1") == 1);
    succeeds("run m.model --network n --out o --length-variable s2");
    BOOST_TEST(has(errors, "are ignored without --lengths"));
}
#endif

BOOST_AUTO_TEST_CASE(weights_that_serve_as_lengths_get_a_note) {
    for (const auto& [bytes, note] : std::map<std::string, std::string>{
             {"*Vertices 2\n*Edges\n1 2 3\n", "its weights serve as lengths"},
             {"1 2 {'weight': 3}\n", "the lengths are the attribute \"weight\""},
             {"graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 value 3 ] ]",
              "the lengths are the attribute \"value\""},
             {"% sym posweighted\n1 2 3\n", "so the lengths are column 3"},
             {"from,to,x,weight\n1,2,5,3\n", "so the lengths are column 4"}}) {
        write("n", "1 2\n");
        write("d", bytes);
        length_heard("");
        BOOST_TEST(has(errors, note), errors);
    }
    for (const char* name : {"n", "d"})
        write(name, npy_of({2, 2}, {0, 2, 2, 0}));
    length_heard("");
    BOOST_TEST(has(errors, "every length equals its link's weight"));
}

BOOST_AUTO_TEST_CASE(they_follow_the_direction_that_the_network_declares) {
    write("n", "source,target,type\n1,2,directed\n2,1,directed\n");
    write("d", "source,target,length\n1,2,1\n2,1,2\n");
    BOOST_TEST(length_heard("") == 2);
    BOOST_TEST(length_heard("--repeated sum") == 2);
    write("d", "source,target,length\n1,2,1.5\n");
    BOOST_TEST(length_heard("") == 1.5);
    write("d", "source,target,type,length\n1,2,directed,1.5\n");
    fails("run m.model --network n --lengths d", "from \"2\" to \"1\" no length");
}

BOOST_AUTO_TEST_CASE(nodes_that_the_network_lacks_are_ignored) {
    write("n", "1 2\n");
    write("d", "from,to,length\n0,1,3\n1,2,1.5\n2,7,3\n");
    BOOST_TEST(length_heard("") == 1.5);
    BOOST_TEST(has(errors, "has the node \"0\" and 1 more, which the network has not"));
    write("d", "0 1 3\n2 7 3\n");
    fails("run m.model --network n --lengths d", "shares no link with the network");
}

BOOST_AUTO_TEST_CASE(parallel_lines_that_add_up_get_a_note) {
    write("n", "1 2\n");
    write("d", "from,to,length\n1,2,2\n2,1,1\n");
    BOOST_TEST(length_heard("--repeated sum") == 3);
    BOOST_TEST(has(errors, "parallel lines make one longer link"));
}

BOOST_AUTO_TEST_SUITE_END()
