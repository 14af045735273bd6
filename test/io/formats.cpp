#include "binary_files.hpp"

BOOST_AUTO_TEST_SUITE(formats)

BOOST_AUTO_TEST_CASE(networkx_metis_and_konect) {
    check("a b {'note': \"it's {odd}, x\", 'weight': np.float64(2.5)}\nb O'Neil {}\n",
          "O'Neil-b a-b*2.5");
    check("New York,Rome,{'weight': 3}\n", "New York-Rome*3");
    check("(0, 'a b') (1, 0) {}\n(1, 0) (2, 0) 0.5\n", "(0, 'a b')-(1, 0) (1, 0)-(2, 0)*0.5");
    refused("New York Rome {}\n", "delimiter=");
    check("#x.py\n# GMT Mon\n# \na b c\nb\nd\n", "a-b a-c d");
    check("3 1 2\n1\n", "3>1 3>2", with([](auto& o) {
              o.format = cia::file_format::adjacency_list;
              o.directed = true;
          }));
    check("% a path\n4 2\n2\n1 3\n2\n\n", "1-2 2-3 4");
    check("3 2 011 2\n9 9 2 5\n9 9 1 5 3 7\n9 9 2 7\n", "1-2*5 2-3*7");
    check("3 3\n1 2\n2 3\n1 3\n", "1-2 1-3 2-3 3-3"); // It has as many rows as a METIS file.
    refused("3 3\n2 3\n1 3\n", "declares 3 edges", as(cia::file_format::metis));
    check("% sym unweighted\n% 1 3 3\n1 3\n", "1-3 2");
    check("% sym dynamic\n1 2 +1 5\n2 3 +1 6\n2 1 -1 7\n", "2-3 1");
}

BOOST_AUTO_TEST_CASE(gexf_graphml_and_gml) {
    const std::string nodes = "<nodes><node id='0' label='a'/><node id='1' label='b'><nodes><node "
                              "id='2' label='c'/></nodes></node></nodes>";
    check("<gexf><graph defaultedgetype='directed'>" + nodes +
              "<edges><edge source='0' target='1' weight='2'/><edge source='1' target='2' "
              "type='mutual'/></edges></graph></gexf>",
          "a>b*2 b-c");
    check("<?xml version='1.0'?><!-- <x> --><gexf><graph><attributes class='edge'><attribute "
          "id='7' title='Weight'/></attributes>" +
              nodes +
              "<edges><edge source='0' target='2'><attvalues><attvalue for='7' "
              "value='4'/></attvalues></edge></edges></graph></gexf>",
          "a-c*4 b");
    const std::string of_igraph =
        "<g:graphml><g:key id='k' for='node' attr.name='name'/><g:graph><g:node id='n0'><g:data "
        "key='k'>x</g:data></g:node></g:graph></g:graphml>";
    BOOST_TEST((parse(of_igraph).labels.at(0) == "n0"));
    BOOST_TEST((parse(of_igraph).names.at(0) == "x"));
    check("graph [ node [ label \"x\" ] node [ id 1 ] edge [ source 1 target 1 value \"y\" weight "
          "2 ] ]",
          "1-1*2 x");
}

BOOST_AUTO_TEST_CASE(numpy) {
    const std::string plain = npy_of({2, 2}, {0, 3, 0, 0});
    check(plain, "2>1*3");
    check(gzipped(replaced(plain, "False", "True ")), "1>2*3");
    check(replaced(cia::npy_header({1, 1}), "<f8", ">i2") + "\xFF\xFE", "1-1*-2");
    check(replaced(cia::npy_header({1, 1}), "<f8", "<f2") + little(0x3E00, 2), "1-1*1.5");
    refused(replaced(plain, "'<f8'", "'|O' "), "never unpickled");
    refused(plain.substr(0, 140), "cut off");
    refused(npy_of({4000000000, 4000000000}, {}), "cut off");
    refused(npy_of({1, 1, 1}, {1}), "3 axes");
    refused(npy_of({1, 1}, {NAN}), "drop_self_loops = true");
    refused(npy_of({1, 2}, {0, 1}), "file_format::bipartite");
    check(npy_of({1, 2}, {0, 1}), "column 2-row 1 column 1", as(cia::file_format::bipartite));
}

#if defined(CIA_ODEINT_HAS_LIBZIP)
BOOST_AUTO_TEST_CASE(zip_archives) {
    const std::string two =
        zip_of({{"a.npy", npy_of({2, 2}, {0, 3, 0, 0})}, {"b.npy", npy_of({2, 2}, {1, 0, 0, 0})}});
    refused(two, "read_options::variable = \"NAME\"; there are \"a\" (2 x 2), \"b\"");
    check(two, "1-1 2", with([](auto& o) { o.variable = "b"; }));
    refused(replaced(two, "False", "Falsy"), "damaged", with([](auto& o) { o.variable = "a"; }));
    const auto sparse = [](const std::string& format, const state& starts) {
        return zip_of({{"format.npy", replaced(cia::npy_header({}), "<f8", "|S3") + format},
                       {"shape.npy", npy_of({2}, {2, 2})},
                       {"data.npy", npy_of({2}, {1, 2})},
                       {"indices.npy", npy_of({2}, {1, 1})},
                       {"indptr.npy", npy_of({3}, starts)}});
    };
    check(sparse("csr", {0, 2, 2}), "2>1*3");
    check(sparse("csc", {0, 2, 2}), "1>2*3");
    refused(sparse("csr", {0, 3, 2}), "damaged");
    const std::string brain = zip_of({{"c/weights.txt", "0 2\n0 0\n"},
                                      {"c/tract_lengths.txt", "0 7\n9 0\n"},
                                      {"c/centres.txt", "lA 0 0 0\nrA 1 0 0\n"}});
    check(brain, "rA>lA*2");
    BOOST_TEST(parse(brain).lengths(1, 0) == 7);
    BOOST_TEST(parse(brain, with([](auto& o) { o.transpose = true; })).lengths(0, 1) == 7);
    refused(zip_of({{"notes.txt", "x"}}), "unpack it");
}
#endif

BOOST_AUTO_TEST_CASE(matlab) {
    const std::string values = mat_element(9, std::string(cia::npy_bytes({0, 3, 0, 0})));
#if defined(CIA_ODEINT_HAS_MATIO)
    check(mat_file(mat_array("A", 6, 2, values)), "1>2*3");
    const std::string sparse =
        mat_array("", 5, 2,
                  mat_element(5, little(0)) + mat_element(5, little(0) + little(0) + little(1)) +
                      mat_element(9, std::string(cia::npy_bytes({5}))));
    const std::string fields =
        little(0x40005) + little(8) + mat_element(1, std::string("S").append(7, '\0'));
    const std::string both =
        mat_file(mat_array("A", 6, 2, values) + mat_array("P", 2, 1, fields + sparse));
    refused(both, "\"A\" (2 x 2), \"P.S\" (2 x 2)");
    check(both, "2>1*5", with([](auto& o) { o.variable = "P.S"; }));
    refused(both.substr(0, both.size() - 9), "cut off");
    refused(mat_file(mat_array("A", 6, 60000, values)), "damaged");
    std::string nested = sparse;
    for (int depth = 0; depth < 300; ++depth)
        nested = mat_array("", 2, 1, nested.insert(0, fields));
    refused(mat_file(nested), "nest deeper");
    const std::string large = mat_array("A", 6, 300, mat_element(9, std::string(720000, '\0')));
    std::string packed(large.size(), '\0');
    uLongf size = packed.size();
    compress(reinterpret_cast<Bytef*>(packed.data()), &size,
             reinterpret_cast<const Bytef*>(large.data()), large.size());
    const std::string small = mat_file(little(15) + little(size) + packed.substr(0, size));
    BOOST_TEST(parse(small).labels.size() == 300U);
    refused(small, "larger than the limit", with([](auto& o) { o.limits.bytes = 100000; }));
#else
    refused(mat_file(mat_array("A", 6, 2, values)), "libmatio-dev");
#endif
}

BOOST_AUTO_TEST_SUITE_END()
