#include "../support/reading.hpp"

#include <cia_odeint/io/partition_file.hpp>

namespace {

cia::node_table table_in(const std::string& bytes) {
    std::istringstream in(bytes);
    return cia::read_node_table(in, "file", {"1", "2", "3"}, {"p"});
}

cia::partition_file partition_in(const std::string& bytes) {
    std::istringstream in(bytes);
    return cia::read_partition(in, "file", {"1", "2", "3"});
}

} // namespace

BOOST_AUTO_TEST_SUITE(tables)

BOOST_AUTO_TEST_CASE(a_mark_that_may_part_thousands_gets_a_note) {
    const std::string doubt = "thousands separator";
    for (const char* bytes :
         {"from;to;weight\na;b;1.250\nb;c;850\n", "from;to;weight\na;b;1,250\nb;c;850\n",
          "from;to;weight\na;b;1.250\nb;c;12.400\n", "from\tto\tweight\na\tb\t1.250\nb\tc\t850\n",
          ";a;b\na;0;1.250\nb;850;0\n"})
        BOOST_TEST(has_note(bytes, doubt), bytes);
    for (const char* bytes :
         {"from;to;weight\na;b;1.250\nb;c;0.850\n", "from;to;weight\na;b;1,250\nb;c;8,5\n",
          "from,to,weight\na,b,1.250\nb,c,850\n", "from\tto\tweight\na\tb\t1.250\nb\tc\t2.500\n"})
        BOOST_TEST(!has_note(bytes, doubt), bytes);
    check("from;to;weight\na;b;1.250\nb;c;850\n", "a-b*1.25 b-c*850");
    BOOST_TEST(has(table_in("node;p\n1;750\n2;1.200\n").notes.at(0), "\"1.200\" on line 3"));
}

BOOST_AUTO_TEST_CASE(a_row_that_passes_for_a_comment_gets_a_note) {
    BOOST_TEST(has_note("from,to\n#ai,b\n#ml,c\nb,c\n", "2 lines among the rows"));
    BOOST_TEST(has_note("from,to\n#ai,b\nb,c\n#ml,c\n", "2 lines among the rows"));
    BOOST_TEST(has_note("#ai b\nb c\nc d\n", "1 line among the rows"));
    BOOST_TEST(has_note("#ai b {}\nb c {}\n", "begin with #"));
    for (const char* bytes :
         {"# 1 2\n1 2\n", "#source target\n1 2\n", "#made,by hand\nfrom,to\na,b\n"})
        BOOST_TEST(!has_note(bytes, "among the rows"), bytes);
    BOOST_TEST(has(table_in("node,p\n#1,5\n2,6\n").notes.at(0), "1 line among the rows"));
    BOOST_TEST(has(table_in("node,p\n#1,5\n").notes.at(0), "1 line among the rows"));
    BOOST_TEST(
        has(partition_in("node,community\n#1,5\n2,6\n").description, "1 line among the rows"));
}

BOOST_AUTO_TEST_CASE(the_row_names_of_r_are_no_nodes) {
    for (const char* bytes : {"\"node\" \"p\"\n\"1\" \"3\" 7\n\"2\" \"1\" 5\n\"3\" \"2\" 6\n",
                              "node\tp\n1\t3\t7\n2\t1\t5\n3\t2\t6\n",
                              "\"p\" \"node\"\n\"9\" 7 3\n\"4\" 5 1\n\"6\" 6 2\n",
                              "\"node\",\"p\"\n\"1\",3,7\n\"2\",1,5\n\"3\",2,6\n"})
        BOOST_TEST((table_in(bytes).columns.at("p") == std::vector<double>{5, 6, 7}), bytes);
    BOOST_TEST(throws<cia::read_error>("this row has 3 cells",
                                       [] { table_in("node,p\n1,2,5\n2,1,5\n"); }));
    BOOST_TEST((partition_in("\"node\" \"community\"\n\"1\" 3 0\n\"2\" 1 1\n\"3\" 2 1\n")
                    .communities.labels() == std::vector<std::size_t>{1, 1, 0}));
}

BOOST_AUTO_TEST_CASE(a_row_without_a_node_is_refused) {
    BOOST_TEST(throws<cia::read_error>("file:2: the cell for this row's node is empty",
                                       [] { table_in("node,p\n,Hz\n1,5\n"); }));
}

BOOST_AUTO_TEST_CASE(the_column_named_community_wins) {
    BOOST_TEST((partition_in("node,group,community\n1,ill,x\n2,well,x\n3,ill,y\n").names ==
                std::vector<std::string>{"x", "y"}));
}

BOOST_AUTO_TEST_CASE(minus_one_is_no_community_however_it_is_spelled) {
    for (const char* bytes :
         {"node,community\n1,-1.0\n2,4.0\n3,4.0\n", "-1.000e+00\n4.000e+00\n4.000e+00\n"})
        BOOST_TEST(partition_in(bytes).communities.labels()[0] == cia::no_community, bytes);
}

BOOST_AUTO_TEST_SUITE_END()
