#include "record.hpp"

#include <cia_odeint/io/csv.hpp>
#include <cia_odeint/version.hpp>

#include <boost/locale/utf.hpp>

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <iomanip>
#include <utility>

namespace cia_sim {

namespace {

/// Replaces each byte that is not part of a UTF-8 character by `stand_in(byte)`.
template <class StandIn>
std::string as_utf8(const std::string& given, StandIn stand_in) {
    std::string valid;
    for (auto at = given.begin(); at != given.end();) {
        auto next = at;
        if (boost::locale::utf::is_valid_codepoint(
                boost::locale::utf::utf_traits<char>::decode(next, given.end())))
            valid.append(std::exchange(at, next), next);
        else
            valid += stand_in(static_cast<unsigned char>(*at++));
    }
    return valid;
}

std::string json_text(const std::string& given) {
    std::string quoted = "\"";
    for (const char c : as_utf8(given, [](int /*byte*/) { return "\ufffd"; }))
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
    return as_utf8(quoted + "'",
                   [](int byte) { return text(R"('"$(printf '\)", std::oct, byte, R"x(')"')x"); });
}

std::string json_list(std::vector<std::string> texts) {
    std::transform(texts.begin(), texts.end(), texts.begin(), json_text);
    return "[" + joined(texts) + "]";
}

} // namespace

std::string record_of(const experiment& shared, double every, double dt) {
    const run_options& options = shared.options;
    std::string command = "cia_sim";
    for (const std::string& argument : options.arguments)
        command += " " + shell_word(argument);
    if (const double planned = shared.loaded.planning.expected_evaluations;
        !options.resume.empty() && planned != cia::network_options().expected_evaluations &&
        command.find(" --evaluations") == std::string::npos)
        command += " --evaluations " + cia::csv_number(planned); // The plan is the checkpoint's.
    if (!options.stepping.every && !options.resume.empty())      // It is the checkpoint's.
        command += " --every " + cia::csv_number(every);
    if (!options.stepping.dt && !options.resume.empty() && !shared.is_study() && dt != 0.1)
        command += " --dt " + cia::csv_number(dt); // Likewise.
    const cia::any_model begun = shared.model_at(0);
    std::vector<std::string> values;
    for (const auto& [name, value] : begun.settings())
        values.push_back(json_text(name) + ": " + json_text(text_of(value)));
    std::error_code unknown;
    std::vector<std::string> members;
    for (const auto& [name, value] : std::vector<named<std::string>>{
             {"version", json_text(CIA_ODEINT_VERSION)},
             {"folder", json_text(std::filesystem::current_path(unknown).string())},
             {"command", json_text(command)},
             {"model", json_text(begun.name())},
             {"equations", json_text(begun.equations())},
             {"settings", "{" + joined(values) + "}"},
             {"network", json_list(shared.loaded.description)},
             {"network_fingerprint", json_text(shared.loaded.identity)},
             {"stepper", json_text(shared.method.name)},
             {"t_end", cia::csv_number(options.stepping.t_end)},
             {"dt", cia::csv_number(dt)},
             {"every", cia::csv_number(every)},
             {"tol", cia::csv_number(options.stepping.tolerance)},
             {"coupling_tol", cia::csv_number(options.coupling_tolerance)},
             {"study", json_text(shared.study_identity())},
             {"seed", text(options.input.seed)},
             {"seeds", text(options.seeds)},
             {"drawn", json_list(shared.drawn())}})
        members.push_back(text("  \"", name, "\": ", value));
    return joined(members, ",\n");
}

} // namespace cia_sim
