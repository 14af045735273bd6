#include "text_models.hpp"

#include "node_values.hpp"

#include <algorithm>
#include <filesystem>
#include <utility>

namespace cia_sim {
namespace {

equations build_from_text(const model_context& c) {
    const cia::text_model text = with_values(c);
    const cia::model_instance<double> instance(text, c.loaded.network,
                                               {c.options.input.seed, c.options.coupling_tolerance,
                                                cia::summation::automatic, c.loaded.lengths,
                                                c.options.delays_as_in_1_1});
    return {instance.drift(), std::nullopt, std::nullopt, instance};
}

model model_of(std::string name, const cia::text_model& text) {
    const std::vector<cia::model_quantity> states = text.states();
    model result{std::move(name),
                 text.text(),
                 states[0].is_phase ? state_kind::phases : state_kind::scalars,
                 {},
                 build_from_text};
    for (const auto& quantities : {text.parameters(), states})
        for (const cia::model_quantity& one : quantities)
            result.defaults.push_back({one.name, one.value});
    result.adds_noise = !text.mentions_noise() && !settings(result.defaults).has("noise");
    if (result.adds_noise)
        result.defaults.push_back({"noise", "0"});
    result.text = text;
    return result;
}

} // namespace

cia::text_model with_values(const model_context& c) {
    cia::text_model text = c.chosen.text.value();
    for (std::size_t i = 0; i < c.values.all().size(); ++i)
        if (const auto& [name, value] = c.values.all()[i];
            value != c.chosen.defaults[i].value && !(c.chosen.adds_noise && name == "noise")) {
            try {
                text.set(name, value);
            } catch (const cia::model_error& error) {
                refuse(error.what());
            }
        }
    for (const auto& [name, value] : c.values.all())
        if (const auto column = c.nodes.given.find(name); column != c.nodes.given.end())
            text.set(name, filled(column->second, cia::node_values(text, name, c.loaded.network,
                                                                   c.options.input.seed)));
    return text;
}

model find_model(const std::string& name) {
    std::vector<std::string> valid;
    for (const model& one : all_models()) {
        if (one.name == name)
            return one;
        valid.push_back(one.name);
    }
    for (const auto& [shipped, text] : shipped_models()) {
        if (shipped == name)
            return model_of(name, cia::text_model(text, name + ".model"));
        valid.push_back(shipped);
    }
    const std::filesystem::path path = name;
    if (path.extension() != ".model" && !std::filesystem::is_regular_file(path) &&
        !path.has_parent_path())
        refuse_name("model", name, valid, ", or a FILE.model");
    return model_of(path.stem().string(), cia::read_model(path));
}

} // namespace cia_sim
