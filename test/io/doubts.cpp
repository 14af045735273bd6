#include "../support/reading.hpp"

BOOST_AUTO_TEST_SUITE(doubts)

BOOST_AUTO_TEST_CASE(a_table_is_an_edge_list_only_on_evidence) {
    const std::string contacts = "30,7,8\n30,8,9\n60,7,9\n90,9,8\n";
    refused(contacts, "columns = {2,3}");
    check(contacts, "7-8 7-9 8-9", with([](auto& o) { o.columns = {2, 3}; }));
    check("t,i,j\n" + contacts, "7-8 7-9 8-9");
    check("1 2 3\n1 3 2\n2 3 4\n3 4 2\n", "1-2 1-3 2-3 3-4");
    refused("4 0 1 0\n0 3 0 2\n2 0 0 0\n0 1 7 0\n5 0 0 1\n", "file_format::bipartite");
    BOOST_TEST(has_note("host,guest\nx,y\ny,z\n", "pass read_options::header"));
    BOOST_TEST(!has_note("x,y\ny,z\n", "pass read_options::header"));
    check("host,guest\nx,y\ny,z\n", "x-y y-z", with([](auto& o) { o.header = true; }));
    check("\"\",\"V1\",\"V2\"\n\"1\",\"x\",\"y\"\n\"2\",\"y\",\"z\"\n", "x-y y-z");
    check("1\t2 0.25\n2\t3 4\n", "1-2 2-3");
    check("from,to\nx;1,y;2\ny;2,z;3\n", "x;1-y;2 y;2-z;3");
}

BOOST_AUTO_TEST_CASE(matrices_as_r_and_pandas_write_them) {
    const std::vector<std::string> rows{"0,3,0,0,0", "3,0,0,0,0", "0,0,0,0,0", "0,0,0,0,2",
                                        "0,0,0,2,0"};
    std::string counted = "1,2,3,4,5\n";
    std::string of_r = "\"\",\"V1\",\"V2\",\"V3\",\"V4\",\"V5\"\n";
    std::string trailing = "name,a,b,c,d,e,\n";
    std::string titled = "Table,one,,,,\nname,a,b,c,d,e\n";
    std::string infinite;
    for (std::size_t m = 0; m < rows.size(); ++m) {
        const std::string name(1, static_cast<char>('a' + m));
        counted += rows[m] + "\n";
        of_r += '"' + std::to_string(m + 1) + "\"," + rows[m] + "\n";
        trailing += name + "," + rows[m] + ",\n";
        titled += name + "," + rows[m] + "\n";
        infinite += std::string(rows[m]).replace(2 * m, 1, m % 2 == 0 ? "NaN" : "inf") + "\n";
    }
    for (const std::string& bytes : {counted, of_r})
        check(bytes, "1-2*3 4-5*2 3");
    for (const std::string& bytes : {trailing, titled})
        check(bytes, "a-b*3 d-e*2 c");
    refused(infinite, "drop_self_loops = true");
    check(infinite, "1-2*3 4-5*2 3", with([](auto& o) { o.drop_self_loops = true; }));
    refused("0,1,2\n0,1,1\n1,0,0\n1,0,0\n", "file_format::matrix");
}

BOOST_AUTO_TEST_CASE(what_is_assumed_gets_a_note) {
    BOOST_TEST(has_note("1 2\n2 1\n1 2\n3 3\n", "2 repeated links were merged"));
    BOOST_TEST(has_note("1 2\n2 1\n1 2\n3 3\n", "1 repeated link was",
                        with([](auto& o) { o.directed = true; })));
    BOOST_TEST(has_note("1 2\n", "read_options::directed"));
    BOOST_TEST(parse("# Undirected graph\n1 2\n").notes.empty());
    BOOST_TEST(has_note(",a,b\na,0,1\nb,0,0\n", "read_options::transpose"));
    BOOST_TEST(parse(",a,b\na,0,1\nb,1,0\n").notes.empty());
    BOOST_TEST(has_note("Rome b\nb rome\n", "\"Rome\" and \"rome\" differ only"));
#if defined(CIA_ODEINT_HAS_UTF8PROC)
    BOOST_TEST(has_note("Zo\xC3\xAB b\nb Zoe\xCC\x88\n", "Unicode form"));
#endif
}

BOOST_AUTO_TEST_CASE(columns_and_attributes_go_by_name) {
    const auto named = [](const std::string& first) {
        return with([&](auto& o) {
            o.column_names = {first, "eats"};
            o.weight_name = "Mass";
            o.directed = true;
        });
    };
    check("Food web\neats,mass,is eaten\nfox,2,hare\n", "hare>fox*2", named("is eaten"));
    refused("eats,mass,prey\nfox,2,hare\n", "no column is named \"pray\"", named("pray"));
    const auto by_length = with([](auto& o) { o.weight_name = "length"; });
    check("a b {'weight': 2, 'length': 3}\n", "a-b*3", by_length);
    check("graph [ node [ id 1 ] edge [ source 1 target 1 length 3 ] ]", "1-1*3", by_length);
    refused("a b {'weight': 2}\n", "no edge has the attribute \"length\"; there are \"weight\"",
            by_length);
}

BOOST_AUTO_TEST_CASE(other_formats_are_refused_by_name) {
    using namespace std::string_literals;
    for (const auto& [bytes, name] : std::vector<std::pair<std::string, std::string>>{
             {"PK\3\4 [Content_Types].xml", "xlsx"},
             {"\x89HDF\r\n\x1A\n", "HDF5"},
             {"MATLAB 7.3 MAT-file", "-v7"},
             {"\x80\x04\x95", "pickle"},
             {"{\"nodes\": [], \"links\": []}", "JSON"},
             {"[[0, 1],\n[1, 0]]", "JSON"},
             {"// x\nstrict digraph {\na -> b\n}", "DOT"},
             {"graph G\n{\na -- b\n}", "DOT"},
             {"function mpc = case3\nmpc.bus = [\n1 3 0\n];", "MATPOWER"},
             {"c x\np edge 2 1\ne 1 2\n", "DIMACS"},
             {"dl n=2\ndata:\n0 1\n1 0\n", "UCINET"},
             {"# 0\n1 2\n2 4\n# 1\n2 3\n", "LGL"},
             {"# x\ny\nz\n", "LGL"},
             {"\x1B[1m%%MatrixMarket\n1 2\n", "colour codes"},
             {std::string(40, '\0'), "binary data"}})
        refused(bytes, name);
    check("# edges\n1 2\n2 3\n3 4\n", "1-2 2-3 3-4");
    check("c p\np q\n", "c-p p-q");
    check("graph tree\ntree dl\n", "dl-tree graph-tree");
}

BOOST_AUTO_TEST_SUITE_END()
