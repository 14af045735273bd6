#ifndef CIA_ODEINT_TEST_SUPPORT_COMMAND_HPP
#define CIA_ODEINT_TEST_SUPPORT_COMMAND_HPP

#include "files.hpp"

#include <sys/wait.h>

#include <cstdlib>

/// Runs cia_sim in a folder of its own.
struct command_fixture : scratch_folder {
    std::string output;
    std::string errors;

    /// `before` is shell code that ends where the program's name may follow.
    int sim(const std::string& arguments, const std::string& before = "") {
        const std::string line = "cd '" + folder.string() + "' && { " + before + " '" CIA_SIM "' " +
                                 arguments + "; } >stdout 2>stderr";
        const int status = std::system(line.c_str());
        output = read("stdout");
        errors = read("stderr");
        return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    }

    void succeeds(const std::string& arguments) {
        const int status = sim(arguments);
        BOOST_TEST_REQUIRE(status == 0, arguments << ": " << errors);
    }

    void fails(const std::string& arguments, const std::string& cause) {
        const int status = sim(arguments);
        BOOST_TEST((status > 0), arguments << " gave " << status << ": " << errors);
        BOOST_TEST((status < 3), arguments << " gave " << status << ": " << errors);
        BOOST_TEST(has(errors, cause), arguments << " gave " << status << ": " << errors);
    }

    double json(const std::string& key) const {
        BOOST_TEST_REQUIRE(has(output, '"' + key + "\": "));
        return std::stod(output.substr(output.find('"' + key + "\": ") + key.size() + 4));
    }

    /// The numbers of a CSV file with plain labels, in the order of its first column.
    state numbers(const fs::path& name) const {
        std::istringstream lines(read(name));
        std::map<double, state> rows;
        std::string line;
        for (std::getline(lines, line); std::getline(lines, line);) {
            std::replace(line.begin(), line.end(), ',', ' ');
            std::istringstream cells(line);
            double key = 0;
            cells >> key;
            for (double value = 0; cells >> value;)
                rows[key].push_back(value);
        }
        state values;
        for (const auto& [key, row] : rows)
            values.insert(values.end(), row.begin(), row.end());
        BOOST_TEST_REQUIRE(!values.empty());
        return values;
    }
};

#endif
