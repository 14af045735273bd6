#include "record.hpp"

#include <cia_odeint/io/csv.hpp>
#include <cia_odeint/version.hpp>

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <iomanip>

namespace cia_sim {

namespace {

/// Bytes that are not UTF-8 pass as they are.
std::string json_text(const std::string& given) {
    std::string quoted = "\"";
    for (const char c : given)
        quoted += c == '"' || c == '\\' ? std::string{'\\', c}
                  : c == '\n'           ? "\\n"
                  : (c & 0xE0) == 0 ? text("\\u", std::hex, std::setw(4), std::setfill('0'), int{c})
                                    : std::string(1, c);
    return quoted + '"';
}

std::string shell_word(const std::string& word) {
    const auto is_plain = [](char c) {
        return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
               std::string_view("-_=./:,+").find(c) != std::string_view::npos;
    };
    if (!word.empty() && std::all_of(word.begin(), word.end(), is_plain))
        return word;
    std::string quoted = "'";
    for (const char c : word)
        quoted += c == '\'' ? "'\\''" : std::string(1, c);
    return quoted + "'";
}

std::string json_list(const std::vector<std::string>& texts) {
    std::string list;
    for (const std::string& one : texts)
        list += (list.empty() ? "" : ", ") + json_text(one);
    return "[" + list + "]";
}

} // namespace

std::string record_of(const experiment& shared, double every) {
    const run_options& options = shared.options;
    std::string command = "cia_sim";
    for (const std::string& argument : options.arguments)
        command += " " + shell_word(argument);
    if (!options.every && !options.resume.empty()) // It is the checkpoint's.
        command += " --every " + cia::csv_number(every);
    std::string values;
    for (const auto& [name, value] : shared.first.values.all())
        values += text(values.empty() ? "" : ", ", json_text(name), ": ", json_text(value));
    std::error_code unknown;
    std::string members;
    for (const auto& [name, value] : std::vector<named<std::string>>{
             {"version", json_text(CIA_ODEINT_VERSION)},
             {"folder", json_text(std::filesystem::current_path(unknown).string())},
             {"command", json_text(command)},
             {"model", json_text(shared.chosen.name)},
             {"equations", json_text(shared.chosen.equation)},
             {"settings", "{" + values + "}"},
             {"network", json_list(shared.loaded.description)},
             {"network_fingerprint", json_text(shared.loaded.identity)},
             {"stepper", json_text(shared.method.name)},
             {"t_end", cia::csv_number(options.t_end)},
             {"dt", cia::csv_number(options.dt)},
             {"every", cia::csv_number(every)},
             {"tol", cia::csv_number(options.tolerance)},
             {"coupling_tol", cia::csv_number(options.coupling_tolerance)},
             {"study", json_text(shared.plan.identity())},
             {"seed", text(options.input.seed)},
             {"seeds", text(options.seeds)},
             {"drawn", json_list(shared.drawn())}})
        members += text(members.empty() ? "" : ",\n", "  \"", name, "\": ", value);
    return members;
}

} // namespace cia_sim
