#ifndef CIA_ODEINT_RUN_DETAIL_TEXT_DEFINITION_HPP
#define CIA_ODEINT_RUN_DETAIL_TEXT_DEFINITION_HPP

#include <cia_odeint/run/detail/model_definition.hpp>
#include <cia_odeint/run/detail/summary.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

class text_definition final : public model_definition {
public:
    text_definition(const text_model& model, std::string label) {
        name = std::move(label);
        equations = model.text();
        text = model;
        for (const auto& quantities : {model.parameters(), model.states()})
            for (const model_quantity& one : quantities)
                defaults.push_back({one.name, one.value});
        adds_noise = !model.mentions_noise() && find_named(defaults, "noise") == nullptr;
        if (adds_noise)
            defaults.push_back({"noise", "0"});
    }

    std::vector<model_quantity> states(const any_model& /*model*/) const override {
        return text->states();
    }

    std::vector<std::string> node_parameters() const override {
        return names_of(text->parameters());
    }

    bool is_drawn(const any_model& model, const std::string& column) const override {
        const std::string formula = setting_reader(model).word(column);
        const std::array laws{"uniform", "normal", "lorentzian"};
        return std::any_of(laws.begin(), laws.end(), [&](const char* law) {
            return formula.find('(', formula.find(law)) != std::string::npos;
        });
    }

    std::vector<double> values_of(const any_model& model, const std::string& column,
                                  const network& links, std::uint64_t seed) const override {
        return node_values(with_values(model, links, seed), column, links, seed);
    }

    run_system build(const any_model& model, const network& links,
                     const model_options& options) const override {
        const model_instance<double> instance(with_values(model, links, options.seed), links,
                                              {options.seed, options.coupling_tolerance,
                                               summation::automatic, options.lengths,
                                               options.delays_as_in_1_1});
        const instance_data<double>& data = *access::data(instance);
        run_system system = bare_system(model, instance.drift(), data.initial());
        if (adds_noise)
            system.noise = {noise_of(model)};
        if (instance.has_noise())
            system.varying_noise = data.noise;
        if (instance.has_resets())
            system.resets = data.resets;
        system.timing = data.timing;
        system.reset_timing = data.reset_timing;
        system.observed_timing = data.observed_timing;
        system.notes = text->notes();
        for (const std::string& own : text->observables())
            add_observable(system, {own, own, own});
        if (!system.observables.empty())
            also_observe(system,
                         [instance](const run_state& x, double t, std::vector<double>& values) {
                             const std::vector<double> own = instance.observe(x, t);
                             values.insert(values.end(), own.begin(), own.end());
                         });
        observe_first_component(system, text->states()[0].is_phase,
                                options.observes_communities ? &links : nullptr,
                                options.community_names);
        return system;
    }

private:
    /// The settings first, and then the columns, whose gaps those fill.
    text_model with_values(const any_model& model, const network& links, std::uint64_t seed) const {
        text_model result = *text;
        for (std::size_t i = 0; i + (adds_noise ? 1 : 0) < defaults.size(); ++i) {
            const model_setting& one = model.settings()[i];
            try {
                if (one.value != defaults[i].value)
                    std::visit([&](const auto& value) { result.set(one.name, value); }, one.value);
            } catch (const model_error& error) { // The mistake is not in the model's text.
                throw std::invalid_argument(error.what());
            }
        }
        for (const model_setting& one : defaults)
            if (model.columns().count(one.name) > 0)
                result.set(one.name,
                           with_given(model, one.name, node_values(result, one.name, links, seed)));
        return result;
    }
};

} // namespace cia_odeint::detail

#endif
