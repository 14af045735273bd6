#ifndef CIA_ODEINT_RUN_IMPL_ANY_MODEL_IPP
#define CIA_ODEINT_RUN_IMPL_ANY_MODEL_IPP

#include <cia_odeint/detail/random.hpp>
#include <cia_odeint/run/any_model.hpp>
#include <cia_odeint/run/detail/built_in_models.hpp>
#include <cia_odeint/run/detail/text_definition.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint {

namespace detail {

/// Of all that decides a run's equations and noise, but for the network.
inline std::uint64_t identity_of(const any_model& model, std::uint64_t seed) {
    std::uint64_t key = seed;
    const auto add_text = [&](const std::string& text) {
        for (const char letter : text + '\n')
            key = random_bits(key, static_cast<unsigned char>(letter));
    };
    const auto add_number = [&](double value) {
        key = random_bits(key, same_bits<std::uint64_t>(value));
    };
    add_text(model.equations());
    for (const auto& [name, value] : model.settings()) {
        add_text(name);
        if (const double* number = std::get_if<double>(&value))
            add_number(*number);
        else
            add_text(std::get<std::string>(value));
    }
    for (const auto& [name, values] : model.columns()) {
        add_text(name);
        std::for_each(values.begin(), values.end(), add_number);
    }
    return key | std::uint64_t{1} << 63U;
}

} // namespace detail

CIA_ODEINT_INLINE any_model::any_model(std::shared_ptr<const detail::model_definition> definition)
    : definition_(std::move(definition)), settings_(definition_->defaults) {}

CIA_ODEINT_INLINE any_model::any_model(const text_model& text, std::string name)
    : any_model(std::make_shared<detail::text_definition>(text, std::move(name))) {}

CIA_ODEINT_INLINE any_model any_model::built_in(const std::string& name) {
    return any_model(std::make_shared<detail::built_in_definition>(
        detail::choose_named(detail::built_in_models(), name, "built-in model")));
}

CIA_ODEINT_INLINE std::vector<std::string> any_model::built_in_names() {
    return detail::names_of(detail::built_in_models());
}

CIA_ODEINT_INLINE const std::string& any_model::name() const {
    return definition_->name;
}

CIA_ODEINT_INLINE const std::string& any_model::equations() const {
    return definition_->equations;
}

CIA_ODEINT_INLINE const text_model* any_model::text() const {
    return definition_->text ? &*definition_->text : nullptr;
}

CIA_ODEINT_INLINE std::vector<model_quantity> any_model::states() const {
    return definition_->states(*this);
}

CIA_ODEINT_INLINE std::vector<std::string> any_model::column_names() const {
    std::vector<std::string> names = detail::names_of(states());
    for (std::string& name : definition_->node_parameters())
        names.push_back(std::move(name));
    return names;
}

CIA_ODEINT_INLINE const model_value* any_model::setting(const std::string& name) const {
    const model_setting* found = detail::find_named(settings_, name);
    return found != nullptr ? &found->value : nullptr;
}

CIA_ODEINT_INLINE std::vector<std::string> any_model::drawn() const {
    std::vector<std::string> names = column_names();
    if (text() != nullptr) // A file has its parameters first.
        std::rotate(names.begin(), names.begin() + detail::to_signed(states().size()), names.end());
    const auto is_settled = [&](const std::string& name) {
        const auto given = columns_.find(name);
        return !definition_->is_drawn(*this, name) ||
               (given != columns_.end() &&
                std::none_of(given->second.begin(), given->second.end(),
                             [](double value) { return std::isnan(value); }));
    };
    names.erase(std::remove_if(names.begin(), names.end(), is_settled), names.end());
    return names;
}

CIA_ODEINT_INLINE stepper_needs any_model::needs() const {
    stepper_needs known;
    known.is_map = definition_->is_map;
    known.has_noise = definition_->adds_noise && detail::noise_of(*this) > 0;
    return known;
}

CIA_ODEINT_INLINE any_model& any_model::assign(std::string name, model_value value) {
    if (const double* number = std::get_if<double>(&value))
        detail::require_finite(*number, name.c_str());
    if (name == "normalization" && setting(name) == nullptr)
        name = "normalisation";
    if (std::string* word = std::get_if<std::string>(&value);
        word != nullptr && name == "normalisation" &&
        (*word == "node_count" || *word == "in_strength"))
        std::replace(word->begin(), word->end(), '_', '-');
    if (model_setting* found = detail::find_named(settings_, name)) {
        found->value = std::move(value);
        return *this;
    }
    std::vector<std::string> valid = detail::names_of(settings_);
    for (const std::string& column : column_names())
        if (setting(column) == nullptr)
            valid.push_back(column);
    if (std::count(valid.begin(), valid.end(), name) == 0)
        detail::fail_name("parameter", name, valid);
    any_model changed = *this;
    changed.settings_.push_back({name, std::move(value)});
    detail::setting_reader(changed).number(name); // A built-in model's column takes nothing else.
    return *this = std::move(changed);
}

CIA_ODEINT_INLINE any_model& any_model::set(const std::string& name, std::vector<double> values) {
    if (const std::vector<std::string> valid = column_names();
        std::count(valid.begin(), valid.end(), name) == 0)
        detail::fail_name("state or parameter with a value for each node", name, valid);
    columns_[name] = std::move(values);
    return *this;
}

CIA_ODEINT_INLINE run_system any_model::on(const network& links,
                                           const model_options& options) const {
    detail::require_non_negative(options.coupling_tolerance, "the coupling's tolerance");
    const std::vector<std::string> valid = column_names();
    detail::distribution_of(links).together([&] {
        for (const auto& [name, values] : columns_) {
            if (std::count(valid.begin(), valid.end(), name) == 0)
                detail::fail_name("column", name, valid);
            detail::require_one_per_node(values.size(), links.size(), name.c_str());
        }
    });
    run_system system = definition_->build(*this, links, options);
    system.seed = options.seed;
    system.identity = detail::identity_of(*this, options.seed);
    return system;
}

CIA_ODEINT_INLINE std::vector<double>
any_model::values_of(const std::string& column, const network& links, std::uint64_t seed) const {
    return definition_->values_of(*this, column, links, seed);
}

} // namespace cia_odeint

#endif
