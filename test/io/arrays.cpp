#include "binary_files.hpp"

namespace {

cia::read_options variable(const std::string& name) {
    return with([&](auto& o) { o.variable = name; });
}

std::string mat4_of(std::size_t type, const std::string& name, std::size_t rows,
                    std::size_t columns, const std::string& data) {
    return little(type) + little(rows) + little(columns) + little(0) + little(name.size() + 1) +
           name + '\0' + data;
}

const cia::read_options undirected = with([](auto& o) { o.directed = false; });

} // namespace

BOOST_AUTO_TEST_SUITE(arrays)

BOOST_AUTO_TEST_CASE(a_stack_is_named_and_gives_any_of_its_matrices) {
    const std::string first = npy_of({3, 2, 2}, {0, 2, 0, 0, 0, 3, 0, 0, 0, 0, 4, 0});
    refused(first, "stack of 3 matrices; choose one by read_options::variable = \":K\"");
    check(first, "2>1*3", variable(":2"));
    check(replaced(first, "False", "True "), "1>2*3", variable(":3"));
    refused(first, "stack of 3", variable(":4"));
    check(npy_of({2, 2, 3}, {0, 0, 0, 5, 6, 7, 0, 0, 0, 0, 0, 0}), "2>1*6", variable(":2"));
    check(npy_of({1, 2, 2}, {0, 2, 0, 0}), "2>1*2");
#if defined(CIA_ODEINT_HAS_LIBZIP)
    BOOST_TEST(has_note(zip_of({{"sc.npy", first}, {"d.npy", npy_of({2, 2}, {0, 1, 1, 0})}}),
                        "others: \"sc\" (3 x 2 x 2)"));
#endif
#if defined(CIA_ODEINT_HAS_MATIO)
    const std::string stack = mat_numbers("W", {2, 2, 2}, {0, 2, 0, 0, 0, 0, 3, 0});
    refused(mat_file(stack + mat_numbers("n", {1, 1}, {2})), "variable = \"W:K\"");
    const std::string both = mat_file(stack + mat_numbers("D", {2, 2}, {0, 9, 9, 0}));
    BOOST_TEST(has_note(
        both,
        "\"D\" was chosen; read_options::variable = \"NAME\" chooses among the others: \"W\""));
    check(both, "2>1*3", variable("W:2"));
    BOOST_TEST(has_note(both, "its last axis", variable("W:2")));
#endif
}

#if defined(CIA_ODEINT_HAS_MATIO)
BOOST_AUTO_TEST_CASE(matlab_has_matrices_in_cells_and_beside_objects) {
    const std::string one = mat_numbers("", {2, 2}, {0, 2, 0, 0});
    const std::string other = mat_numbers("", {2, 2}, {0, 3, 0, 0});
    const auto fields = [](const std::string& names) {
        return little(0x40005) + little(2) + mat_element(1, names);
    };
    const std::string cells = mat_file(mat_shaped("C", 1, {1, 2}, one + other));
    refused(cells, "\"C:1\" (2 x 2), \"C:2\"");
    check(cells, "1>2*3", variable("C:2"));
    check(mat_file(mat_shaped("S", 2, {2, 1}, fields({'A', 0}) + one + other)), "1>2*3",
          variable("S:2.A"));
    for (const std::size_t kind : {3U, 4U, 16U, 17U})
        check(mat_file(mat_array("P", 2, 1,
                                 fields({'o', 0, 'A', 0}) +
                                     mat_array("", kind, 1, mat_element(1, "x")) + one)),
              "1>2*2");
}
#endif

BOOST_AUTO_TEST_CASE(matlab_4) {
    const std::string dense = mat4_of(0, "A", 2, 2, std::string(cia::npy_bytes({0, 3, 0, 0})));
    check(mat4_of(51, "title", 1, 2, "hi") + dense, "1>2*3");
    check(mat4_of(30, "A", 1, 1, little(0xFFFE, 2)), "1-1*-2");
    check(std::string{0, 0, 4, 6, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 2, 'A', 0, 1, 2},
          "1-1*258");
    check(mat4_of(2, "S", 2, 3, std::string(cia::npy_bytes({2, 3, 1, 3, 5, 0}))), "1>2*5 3");
    refused(dense.substr(0, 40), "cut off");
}

BOOST_AUTO_TEST_CASE(octave) {
    const std::string sparse = "# Created by Octave\n# name: S\n# type: sparse matrix\n# nnz: 2\n# "
                               "rows: 3\n# columns: 3\n2 1 5\n";
    check(sparse + "1 2 4\n\n", "1>2*5 2>1*4 3");
    refused(sparse, "cut off");
    const std::string dense = "# name: n\n# type: scalar\n2\n\n# name: A\n# type: matrix\n# rows: "
                              "2\n# columns: 2\n 0 3\n 0 0\n";
    const std::string logical =
        "# name: B\n# type: bool matrix\n# ndims: 2\n 2 2\n 0\n 1\n 0\n 0\n";
    check(dense, "2>1*3");
    refused(dense + logical, "read_options::variable = \"NAME\"");
    check(dense + logical, "1>2", variable("B"));
    check("# name: E\n# type: matrix\n# rows: 3\n# columns: 2\n 1 2\n 2 3\n 3 4\n", "1-2 2-3 3-4");
}

BOOST_AUTO_TEST_CASE(a_symmetric_matrix_is_its_own_mirror_image) {
    std::vector<std::string> files{
        npy_of({2, 2}, {0, 3, 3, 0}), ",1,2\n1,0,3\n2,3,0\n", "*Vertices 2\n*Matrix\n0 3\n3 0\n",
        "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 3\n2 1 3\n",
        mat4_of(2, "S", 3, 3, std::string(cia::npy_bytes({2, 1, 2, 1, 2, 2, 3, 3, 0})))};
#if defined(CIA_ODEINT_HAS_LIBZIP)
    const auto coo = [](const state& values) {
        return scipy_of("coo", 2, npy_of({3}, values),
                        {{"row.npy", npy_of({3}, {0, 0, 1})}, {"col.npy", npy_of({3}, {1, 1, 0})}});
    };
    files.push_back(coo({1, 2, 3}));
    files.push_back(
        scipy_of("dia", 2, npy_of({2, 2}, {9, 3, 3, 9}), {{"offsets.npy", npy_of({2}, {1, -1})}}));
    files.push_back(
        scipy_of("bsr", 2, npy_of({2, 1, 2}, {0, 3, 3, 0}),
                 {{"indptr.npy", npy_of({3}, {0, 1, 2})}, {"indices.npy", npy_of({2}, {0, 0})}}));
    check(coo({1, 2, 0}), "1-2*3", undirected);
    refused(coo({1, 2, 4}), "choose with read_options::repeated", undirected);
#endif
    for (const std::string& bytes : files) {
        check(bytes, "1-2*3");
        check(bytes, "1-2*3", undirected);
    }
}

#if defined(CIA_ODEINT_HAS_LIBZIP)
BOOST_AUTO_TEST_CASE(a_subject_keeps_its_own_lengths) {
    for (const std::string form : {"@/%.txt", "all/@_%.txt", "%_@.txt"}) {
        const auto name = [&](const char* subject, const char* stem) {
            return replaced(replaced(form, "@", subject), "%", stem);
        };
        const std::string brains = zip_of({{name("p", "weights"), "0 2\n0 0\n"},
                                           {name("q", "tract_lengths"), "0 8\n0 0\n"},
                                           {name("q", "weights"), "0 3\n0 0\n"},
                                           {name("p", "tract_lengths"), "0 7\n0 0\n"},
                                           {"centres.txt", "l 0 0 0\nr 1 0 0\n"}});
        check(brains, "r>l*2");
        BOOST_TEST((parse(brains).lengths(1, 0) == 7));
        BOOST_TEST(has_note(brains, "read_options::variable = \"NAME\""));
        BOOST_TEST(parse(brains, undirected).lengths(0, 1) == 7);
        check(brains, "r>l*3", variable("q"));
        BOOST_TEST(parse(brains, variable(name("q", "weights"))).lengths(1, 0) == 8);
        refused(brains, "no single subject", variable("z"));
    }
    BOOST_TEST(!parse(zip_of({{"p/weights.txt", "1\n"},
                              {"q/weights.txt", "2\n"},
                              {"q/tract_lengths.txt", "3\n"}}))
                    .lengths);
}

BOOST_AUTO_TEST_CASE(a_million_lone_nodes_leave_the_communities_of_the_others) {
    const cia::network_file file = parse(scipy_of("coo", 1000001, npy_of({3}, {1, 1, 1}),
                                                  {{"row.npy", npy_of({3}, {5, 70, 1000000})},
                                                   {"col.npy", npy_of({3}, {70, 1000000, 5})}}),
                                         undirected);
    BOOST_TEST((file.labels.size() == 1000001U));
    BOOST_TEST((file.labels.back() == "1000001"));
    const auto found =
        cia::detail::communities_without_lone_nodes(cia::detail::access::data(file), {});
    BOOST_TEST_REQUIRE(found.has_value());
    BOOST_TEST_REQUIRE((found->community_count() == 1U));
    BOOST_TEST(found.value().members(0) == (std::vector<std::size_t>{5, 70, 1000000}));
}
#endif

#if defined(CIA_ODEINT_HAS_BZIP2)
BOOST_AUTO_TEST_CASE(bzip2) {
    std::string text = ",a,b\na,0,2\nb,0,0\n";
    std::string packed(200, '\0');
    unsigned size = 200;
    BZ2_bzBuffToBuffCompress(packed.data(), &size, text.data(), static_cast<unsigned>(text.size()),
                             1, 0, 0);
    check(packed.substr(0, size), "b>a*2");
    refused(packed.substr(0, size - 9), "ends early");
}
#endif

BOOST_AUTO_TEST_CASE(xml_has_the_encoding_that_it_declares) {
    const auto graph = [](const std::string& encoding, const std::string& label) {
        return "<?xml version='1.0' encoding='" + encoding + "'?><graphml><graph><node id='" +
               label + "'/></graph></graphml>";
    };
    check(graph("ISO-8859-1", "\xF8"), "\xC3\xB8");
    check(graph("ISO-8859-2", "\xC5\x99"), "\xC5\x99");
    refused(graph("Martian", "\xF8"), "\"Martian\" is not known");
#if defined(__linux__)
    check(graph("ISO-8859-2", "\xF8"), "\xC5\x99");
    check(graph("windows-1251", "\xFF"), "\xD1\x8F");
#endif
}

BOOST_AUTO_TEST_CASE(metis_with_sizes) {
    check("2 1 100\n4 2\n4 1\n", "1-2");
    check("2 1 111\n4 9 2 5\n4 9 1 5\n", "1-2*5");
}

BOOST_AUTO_TEST_SUITE_END()
