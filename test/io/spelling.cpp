#include "../support/command.hpp"
#include "../support/reading.hpp"
#include "binary_files.hpp"

#include <regex>

namespace {

struct spelled_case {
    std::string bytes;
    std::string in_cpp;
    std::string as_flag;
};

std::vector<spelled_case> spelled_cases() {
    return {
        {"1 2\n", "with read_options::directed = true,", "with --directed,"},
        {"1 2 3\n2 5 6\n", "read_options::weight_column = K reads", "; --weight-column K reads"},
        {"a b {'x': 1}\n", "read_options::weight_name = \"NAME\" would",
         "which --weight-column NAME would"},
        {"a b {'weight': 'x'}\n", "read_options::unweighted = true ignores",
         "; --unweighted ignores"},
        {"1 2\n1 2\n1 3\n", "read_options::repeated = repeated_links::sum adds",
         "; --repeated sum adds"},
        {"host,guest\nx,y\ny,z\n", "pass read_options::header = true", "pass --header\n"},
        {",a,b,c\na,0,n/a,0\nb,1,0,0\nc,0,0,0\n", "read_options::header = false;",
         "--columns I,J or --no-header; for a matrix, --format matrix or"},
        {",a,b\na,0,1\nb,0,0\n", "pass read_options::transpose = true", "pass --transpose\n"},
        {"from,to\na,b\nb,c,d\n", "read_options::format = file_format::hyperedges",
         "as --hyperedges\n"},
        {"a;x,1\nb;y,2\n", "read_options::delimiter = ',' chooses", "--delimiter ',' chooses"},
        {"c x\np edge 2 1\ne 1 2\n", "pass read_options::columns = {2,3}",
         "and pass --columns 2,3\n"},
        {npy_of({1, 1}, {NAN}), "read_options::drop_self_loops = true leaves",
         "; --no-self-loops leaves"},
        {npy_of({2, 2, 2}, {0, 1, 1, 0, 0, 2, 2, 0}), "read_options::variable = \":K\"",
         "by --variable :K, with"}};
}

/// The error, or else the notes.
std::string messages_for(const std::string& bytes, const cia::read_options& options = {}) {
    try {
        std::string all;
        for (const std::string& note : parse(bytes, options).notes)
            all += note + '\n';
        return all;
    } catch (const cia::read_error& error) {
        return error.what();
    }
}

} // namespace

BOOST_FIXTURE_TEST_SUITE(spelling, command_fixture)

BOOST_AUTO_TEST_CASE(the_library_names_members) {
    for (const spelled_case& one : spelled_cases())
        BOOST_TEST(has(messages_for(one.bytes), one.in_cpp), messages_for(one.bytes));
}

BOOST_AUTO_TEST_CASE(no_text_in_the_library_names_a_flag) {
    const std::regex flag("\".*--[a-z]{3}");
    for (const auto& file : fs::recursive_directory_iterator(CIA_ODEINT_SOURCE_DIR "/include")) {
        std::ifstream in(file.path());
        for (std::string line; file.is_regular_file() && std::getline(in, line);)
            if (has(line, "--"))
                BOOST_TEST(!std::regex_search(line, flag), file.path() << ": " << line);
    }
}

BOOST_AUTO_TEST_CASE(cia_sim_names_its_flags) {
    for (const spelled_case& one : spelled_cases()) {
        write("n", one.bytes);
        sim("inspect n");
        BOOST_TEST(has(errors, one.as_flag), errors);
    }
}

BOOST_AUTO_TEST_CASE(a_caller_spells_the_options_but_not_the_users_text) {
    cia::read_options options;
    options.spelling = [](const std::string& member, const std::string& value) {
        return "<" + member + ":" + value + ">";
    };
    BOOST_TEST(has(messages_for("from,to,--directed\na,b,c\n", options),
                   "column 3 \"--directed\" is ignored; <weight_column:K> reads"));
}

BOOST_AUTO_TEST_SUITE_END()
