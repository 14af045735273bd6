#include "../support/reading.hpp"

#include <cia_odeint/io/csv.hpp>

#include <zlib.h>

#include <set>

BOOST_AUTO_TEST_SUITE(reading)

using namespace std::string_literals;

std::string utf16(const std::u16string& text, bool big_endian) {
    std::string bytes;
    for (const char16_t unit : text)
        for (const bool high : {big_endian, !big_endian})
            bytes += static_cast<char>(high ? unit >> 8U : unit & 0xffU);
    return bytes;
}

BOOST_AUTO_TEST_CASE(edge_lists_as_people_save_them) {
    for (const std::string& bytes :
         std::vector<std::string>{"1 2\n2 3\n3 4\n",
                                  "1\t2\r\n2\t3\r\n3\t4",
                                  "1,2\r2,3\r3,4\r",
                                  "1;2\n2;3\n3;4\n",
                                  "1|2\n2|3\n3|4\n",
                                  "\uFEFF1, 2\n 2 ,3 \n\n\"3\",\"4\"\n,\n",
                                  "  1   2\n2\t3\n3 4  # last\n",
                                  "# a\n% b\n1 2\n# c\n2 3\n3 4\n",
                                  "FROM TO\n1 2\n2 3\n3 4\n",
                                  "a,b\n1,2\n2,3\n3,4\n",
                                  "My network of 2020\n\nSource,Target\n1,2\n2,3\n3,4\n",
                                  "Contacts,\n1,2\n2,3\n3,4\n",
                                  "Edges of the club\n1 2\n2 3\n3 4\n",
                                  "sep=;\n1;2\n2;3\n3;4\n",
                                  ",source,target\n0,1,2\n1,2,3\n2,3,4\n",
                                  "\"from\" \"to\"\n\"1\" 1 2\n\"2\" 2 3\n\"3\" 3 4\n",
                                  "1.0 2.0\n2.000e+00 3.0\n3 4\n",
                                  "1 2\n2 1\n1 2\n2 3\n3 4\n",
                                  "4 4 3\n1 2\n2 3\n3 4\n",
                                  "1 2 {}\n2 3 {'a': 1, 'b': 2}\n3 4 {}\n",
                                  "1 2 0,5\n2 3 1,5\n3 4 2,5\n1 2 0,5\n",
                                  "1,2,\n2,3,\n3,4,\n1,2,\n",
                                  gzipped("1 2\n2 3\n3 4\n"),
                                  gzipped("1 2\n2 ") + gzipped("3\n3 4\n")})
        check(bytes, "1-2 2-3 3-4");
    BOOST_TEST(parse("10 0\n1000000000000000000 9\n9 0\n").labels ==
               (std::vector<std::string>{"0", "9", "10", "1000000000000000000"}));
    check("node1 node2\nnode2 node3\n", "node1-node2 node2-node3");
    check("007,7\n7,x\nx,y\n", "007-7 7-x x-y");
    check("#a,#b\n#b,c\n# note\nc,#a\n", "#a-#b #a-c #b-c");
    check("\"Smith, J\",O'Neil\n\"say \"\"hi\"\"\", New York \n",
          "New York-say \"hi\" O'Neil-Smith, J");
}

BOOST_AUTO_TEST_CASE(every_encoding_gives_the_same_names) {
    const std::u16string text = u"Zo\u00EB,\u20AC\r\n\u20AC,b\r\n";
    for (const std::string& bytes :
         {"Zo\xC3\xAB,\xE2\x82\xAC\n\xE2\x82\xAC,b"s, "Zo\xEB,\x80\r\n\x80,b"s,
          utf16(u"\uFEFF" + text, false), utf16(u"\uFEFF" + text, true), utf16(text, false),
          gzipped(utf16(text, true))})
        check(bytes, "Zo\xC3\xAB-\xE2\x82\xAC b-\xE2\x82\xAC");
    check(utf16(u"\uFEFFa \U0001F426\n", false), "a-\xF0\x9F\x90\xA6");
}

BOOST_AUTO_TEST_CASE(direction_and_weights_follow_the_file) {
    check("# Directed graph: x\n1 2\n2 3\n", "1>2 2>3");
    check("% asym posweighted\n% 2 3 3\n1 2 0.5\n2 3 2 1999\n", "1>2*0.5 2>3*2");
    check("% sym unweighted\n1 2 5\n", "1-2");
    check("% bip unweighted\n1 1\n2 1\n", "left 1-right 1 left 2-right 1");
    check("Id;Target;Source;Type;Weight\n0;b;a;Directed;0,5\n1;c;b;Undirected;-2\n",
          "a>b*0.5 b-c*-2");
    check("# source target weight\n1 2 3\n", "1-2*3");
    const std::string plain = "9 1 2 0.5\n8 2 3 4\n";
    BOOST_TEST(
        has(parse(plain).notes.at(0), "columns 3, 4 are ignored; read_options::weight_column"));
    check(plain, "2>1*0.5 3>2*4", with([](auto& o) {
              o.columns = {2, 3};
              o.weight_column = 4;
              o.directed = o.transpose = true;
          }));
    const std::string repeated = "source,target,weight\na,b,1\nb,c,1\nb,a,3\na,b,2\n";
    refused(repeated, "file:4: the link between \"b\" and \"a\" has the weight 3 here, but 1 on "
                      "line 2; choose with read_options::repeated");
    check(repeated, "a-b*6 b-c", with([](auto& o) { o.repeated = cia::repeated_links::sum; }));
    check(repeated, "a-b*3 b-c", with([](auto& o) { o.repeated = cia::repeated_links::max; }));
    check(repeated, "a-b*2 b-c", with([](auto& o) { o.repeated = cia::repeated_links::last; }));
    check(repeated, "a-b b-c", with([](auto& o) { o.unweighted = true; }));
    check("1 1\n1 2\n3 3\n", "1-2 3", with([](auto& o) { o.drop_self_loops = true; }));
}

BOOST_AUTO_TEST_CASE(matrix_market) {
    const std::string banner = "%%MatrixMarket matrix coordinate ";
    check(banner + "real general\n% c\n3 3 1\n2 1 .5\n", "1>2*0.5 3");
    for (const std::string& start :
         {banner + "pattern symmetric\n3 3 2\n", banner.substr(1) + "pattern symmetric \n3 3 2\n",
          banner + "pattern symmetric\n"})
        check(start + "2 1\n3 2\n", "1-2 2-3");
    // Only a banner that is not the standard's may come without the size.
    refused(banner + "integer general\n1 1 2\n2 1 1\n3 1 1\n", "lies outside the 1 x 1");
    refused(banner + "real general\n9 9 8\n1\t2\t1\n2\t3\t2\n", "declares 8 entries, but 2");
    refused(banner + "real general\n3 3 2\n1 2 1\n2 3", "the value in column 3 is missing");
    check(banner + "real general\n2 2 2\n1 2 1e-400\n2 1 2\n", "1>2*2");
    check(banner.substr(1) + "integer symmetric\n3 2 2\n2 1 1\n3 1 1\n", "1-2 1-3 2-3*2");
    check(banner.substr(1) + "integer general\n1 1 2\n2 1 1\n3 1 1\n", "1-1*2 1>2 1>3");
    check(banner + "real skew-symmetric\n2 2 1\n2 1 3\n", "1>2*3 2>1*-3");
    check(banner + "pattern general\n1 2 1\n1 2\n", "column 2-row 1 column 1");
    check("%%MatrixMarket matrix array real general\n2 2\n0\n5\n0\n0\n", "1>2*5");
    check("%%MatrixMarket matrix array real symmetric\n2 2\n0\n5\n1\n", "1-2*5 2-2");
    refused(banner + "pattern general\n3 3 5\n1 2\n",
            "file:2: this line declares 5 entries, but 1 follow");
    refused(banner + "pattern general\n3 3 1\n1 4\n", "file:3: the entry (1, 4) lies outside");
}

BOOST_AUTO_TEST_CASE(dense_matrices) {
    for (const char* bytes :
         {",a,b,c\na,0,2,0\nb,0,0,0\nc,0.5,0,0\n", "Links\nname;a;b;c\na;;2;\nb;;;\nc;0,5;;\n",
          "\"c\" \"a\" \"b\"\n\"a\" 0 0 2\n\"b\" 0 0 0\n\"c\" 0 0.5 0\n",
          "a,b,c\n0,2,0\n0,0,0\n0.5,0,0\n"})
        check(bytes, "a>c*0.5 b>a*2");
    check("0 1 0 0 0\n1 0 0 0 0\n0 0 0 0 0\n0 0 0 0 2\n0 0 0 2 0\n", "1-2 4-5*2 3");
    check(",0,1\n0,0,1\n1,0,0\n", "1>0");
    check("\"\",\"x \",\"y\",\"z\"\n\"a\",1,0,0\n\"b\",0,3,1\n", "a-x b-y*3 b-z");
    const std::string small = "0 1 1\n1 2 0\n0 0 0\n";
    refused(small, "file_format::matrix or read_options::format = file_format::edges");
    check(small, "1-2 2-2*2 3>1", as(cia::file_format::matrix));
    check(small, "0-0 0-1 1-2", as(cia::file_format::edges));
    refused(",a,b\na,0,1\nc,1,0\n", "the column \"b\" matches no row");
    refused(",a,b,c\na,0,1,0\nb,1,0\nc,0,0,0\n", "file:3: this row has 2 values");
    check(",A,B\na,0,1\nb,0,0\n", "b>a");
    refused(",a,b,c\na,0,n/a,0\nb,1,0,0\nc,0,0,0\n", "file_format::matrix");
    refused(",a,b,c\na,0,1,0\nb,1,0,0\nc,0,0,0\nTotal,1,1,0\n", "share labels");
    refused(",u,v\n0,1,2\n1,2,3\n2,3,1\n", "columns = {2,3}");
    refused("0 1 0 0 1\n1 0 0 0 0\n0 0 0 1 0\n", "file_format::bipartite");
}

BOOST_AUTO_TEST_CASE(graphml_gml_pajek_and_hyperedges) {
    check("<?xml version='1.0'?><graphml><key id='k' for='edge' "
          "attr.name='Weight'><default>2</default></key>"
          "<graph edgedefault='directed'><edge source='a&amp;' target='b'/><node "
          "id='a&amp;'/><node id='b'><graph><node id='c'/></graph></node>"
          "<node id='d'/><edge source='b' target='c' directed='false'><data key='k'> 0.5 "
          "</data></edge></graph></graphml>",
          "a&>b*2 b-c*0.5 d");
    refused("<graphml>\n<graph>\n<edge source='a' target='b'/></graph></graphml>",
            "file:3: no node has the id \"a\"");
    refused("<graphml>\n<graph>\n</graphml>", "file:3: this is not well-formed");
    check("Creator \"x\"\ngraph\n[ directed 1 # why\n node [ id 1 label \"Zo&#235; [1]\" source "
          "\"s\" graphics [ id 9 ] ]\n"
          "node [ id 2 label \"b\" ] edge [ source 1 target 2 value 3 ] edge [ source 1 target 2 "
          "value 3 ] ]",
          "Zo\xC3\xAB [1]>b*3");
    check(
        "graph [ node [ id 1 label \"x\" ] node [ id 2 label \"x\" ] edge [ source 1 target 2 ] ]",
        "1-2");
    refused("graph [\n node [ id 1\n", "file:2: a list opens here and never closes");
    check("*Vertices 4\n1 \"a b\" 0.1 0.2\n2 c\n*Arcs\n1 2 2.5 c Blue\n*Edges\n2 3\n2 3 1\n",
          "3-c a b>c*2.5 4");
    check("*vertices 3\r\n*arcslist\r\n1 2 3\r\n", "1>2 1>3");
    check("*Vertices 2\n*Matrix\n0 2\n0 0\n", "1>2*2");
    refused("*Vertices 2\n*Edges\n1 3\n", "file:3: a vertex is a number from 1 to 2");
    const std::string groups = "3,1,2\n4,3\n1,2,4,5\n";
    refused(groups, "file_format::hyperedges");
    check(groups, "1-2 1-3 1-4 1-5 2-3 2-4 2-5 3-4 4-5", as(cia::file_format::hyperedges));
    BOOST_TEST(parse(groups, as(cia::file_format::hyperedges)).hyperedges.at(2).size() == 4U);
}

BOOST_AUTO_TEST_CASE(bad_files_and_limits) {
    refused("", "it is empty");
    refused("source,target\n", "no edge");
    refused("Target,Weight\na,1\nb,2\nc,3\na,4\nb,5\n", "names no source and target");
    BOOST_TEST(has(parse("1 2\n2 3\n3 4\n4 5\n#N/A 1\n").notes.at(0), "\"#N/A\" is a node too"));
    refused("1 2\n2 3\n4\n5 6\n", "file:3: an edge needs a node in columns 1 and 2");
    refused("a b\nNew York c\n", "file:2: this row has 3 cells");
    refused("source,target,weight\na,b,nan\n", "file:2: the weight in column 3 is \"nan\"");
    refused("source,target,weight\na,b,\"1,234\"\n", "thousands separator");
    refused("a,b\n\"c,d\ne,f\n", "file:2: a quote opens here");
    refused(gzipped(std::string(500, '1')).substr(0, 15), "ends early");
    refused("PK\3\4abc", "zip archive");
    refused("1 2\n3 \0 4\n5 6\n7 8\n"s, "file:2: this is not a text file");
    refused("*Vertices 1000000000000\n", "declares 1000000000000 nodes");
    refused("%%MatrixMarket matrix coordinate pattern general\n1e12 1e12 0\n",
            "declares 1000000000000 nodes");
    refused("%%MatrixMarket matrix coordinate pattern general\n1000000000000000000 1\n",
            "may declare");
    std::string lists = "graph [";
    std::string graphs = "<graphml>";
    for (int depth = 0; depth < 100000; ++depth) {
        lists += " a [";
        graphs += "<graph>";
    }
    for (int depth = 0; depth < 100000; ++depth)
        graphs += "</graph>";
    refused(lists, "nest deeper");
    refused(graphs + "</graphml>", "nest deeper");
    refused("1 2\n" + std::string(200, 'x'), "file:2: the line is longer",
            with([](auto& o) { o.limits.line_bytes = 100; }));
    refused(gzipped(std::string(100000, '1')), "larger than the limit",
            with([](auto& o) { o.limits.bytes = 1000; }));
    BOOST_TEST(throws<cia::read_error>("no-such-file: cannot open it",
                                       [] { cia::read_network("no-such-file"); }));
}

BOOST_AUTO_TEST_CASE(random_labels_and_weights_come_back) {
    const std::vector<std::string> pieces{"=", "+", "-",  "@",  "'",        "\"",      ",",
                                          ";", " ", "\t", "\n", "#",        "%",       "\\",
                                          "|", "a", "1",  ".",  "<script>", "\xC3\xA9"};
    for (std::uint64_t seed = 0; seed < 300; ++seed) {
        std::mt19937_64 engine(seed);
        std::set<std::string> distinct{"plain"};
        while (distinct.size() < 6) {
            std::string label;
            for (std::size_t length = 1 + engine() % 4; length > 0; --length)
                label += pieces[engine() % pieces.size()];
            if (!std::isspace(label.front() & 0xff) && !std::isspace(label.back() & 0xff))
                distinct.insert(label);
        }
        const std::vector<std::string> labels(distinct.begin(), distinct.end());
        const state values = uniform(5, -1e3, 1e3, seed);
        const char mark = ",;\t"[seed % 3];
        std::string bytes = "source"s + mark + "target" + mark + "weight\n";
        for (std::size_t i = 0; i < 5; ++i)
            bytes += cia::csv_text(labels[i]) + mark + cia::csv_text(labels[i + 1]) + mark +
                     cia::csv_number(values[i]) + "\n";
        BOOST_TEST_CONTEXT(bytes) {
            const cia::network_file file = parse(seed % 2 == 0 ? bytes : gzipped(bytes));
            BOOST_TEST(file.labels == labels);
            file.for_each_link([&](std::size_t l, std::size_t m, double weight) {
                BOOST_TEST(weight == values.at(std::min(l, m)));
            });
            BOOST_TEST(file.pairs == 5U);
        }
    }
}

BOOST_AUTO_TEST_CASE(a_file_of_many_nodes_keeps_every_link) {
    constexpr std::size_t size = 70001;
    std::string bytes = "# directed\nsource target weight\n";
    for (std::size_t m = 0; m < size; ++m)
        bytes += std::to_string(m) + " " + std::to_string(m * 7919 % size) + " " +
                 std::to_string(m + 1) + "\n";
    std::size_t right = 0;
    parse(bytes).for_each_link([&](std::size_t l, std::size_t m, double weight) {
        right += m == l * 7919 % size && weight == static_cast<double>(l + 1) ? 1U : 0U;
    });
    BOOST_TEST(right == size);
}

BOOST_AUTO_TEST_CASE(numbers_are_read_alike_without_from_chars) {
    using cia::detail::parse_decimal;
    const std::vector<std::pair<std::string, double>> numbers{
        {"0", 0},
        {"-1.5", -1.5},
        {".25", 0.25},
        {"7.", 7},
        {"1.25E+2", 125},
        {"0e999", 0},
        {"5e-324", 5e-324},
        {"0.1", 0.1},
        {"-inf", -HUGE_VAL},
        {"1.7976931348623157e308", 1.7976931348623157e308}};
    for (const auto& [text, value] : numbers)
        BOOST_TEST((parse_decimal(text) == value), text);
    for (const char* text : {"", "-", ".", "e5", "+1", " 1", "1 ", "1e", "1e+", "1,5", "0x10",
                             "1.2.3", "1e999", "1e-999", "1e99999999999999999999999", "node", "i"})
        BOOST_TEST(!parse_decimal(text), text);
}

BOOST_AUTO_TEST_SUITE_END()
