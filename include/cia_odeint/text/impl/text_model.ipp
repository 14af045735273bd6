#ifndef CIA_ODEINT_TEXT_IMPL_TEXT_MODEL_IPP
#define CIA_ODEINT_TEXT_IMPL_TEXT_MODEL_IPP

#include <cia_odeint/text/detail/equations.hpp>
#include <cia_odeint/text/detail/model_parser.hpp>
#include <cia_odeint/text/detail/model_values.hpp>
#include <cia_odeint/text/text_model.hpp>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <limits>
#include <locale>
#include <map>
#include <memory>
#include <sstream>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace cia_odeint {

namespace detail {

inline std::vector<model_quantity> quantities_of(const model_data& model, bool are_states) {
    std::vector<model_quantity> all;
    for (const declaration& one : model.syntax->declarations) {
        if (are_states ? !one.is_state() : one.kind != declaration::parameter)
            continue;
        const auto given = model.given.find(&one);
        const formula* value =
            given != model.given.end() ? std::get_if<formula>(&given->second) : &one.value;
        all.push_back({std::string(one.name.text()),
                       std::string(value != nullptr ? value->place.text() : ""),
                       one.kind == declaration::phase});
    }
    return all;
}

inline std::shared_ptr<const model_data> with_value(model_data model, const std::string& name,
                                                    given_value value) {
    model.given.insert_or_assign(&quantity_named(*model.syntax, name), std::move(value));
    model_values values(model);
    values.of(quantity_named(*model.syntax, name), {model.syntax->source});
    return std::make_shared<model_data>(std::move(model));
}

} // namespace detail

CIA_ODEINT_INLINE text_model::text_model(std::string text, std::string name) {
    const auto source = std::make_shared<detail::source_text>(std::move(name), std::move(text));
    const auto syntax = std::make_shared<detail::model_syntax>(detail::model_parser(source).read());
    const auto data = std::make_shared<detail::model_data>(detail::model_data{syntax, {}});
    data_ = data;
    detail::model_values values(*data_);
    detail::check_values(*syntax, values);
    detail::expander in(*syntax, values);
    const detail::model_equations checked(*syntax, in);
    data->reads_lengths = in.delays.reads_lengths;
    const detail::expression any = in.g.input(std::vector<double>());
    for (const detail::declaration& one : syntax->declarations) // A function may be unused.
        if (!one.arguments.empty())
            in.define(one, std::vector(one.arguments.size(), any), one.name);
}

CIA_ODEINT_INLINE const std::string& text_model::text() const {
    return data_->syntax->source->text;
}

CIA_ODEINT_INLINE bool text_model::reads_lengths() const {
    return data_->reads_lengths;
}

CIA_ODEINT_INLINE std::vector<model_quantity> text_model::states() const {
    return detail::quantities_of(*data_, true);
}

CIA_ODEINT_INLINE std::vector<model_quantity> text_model::parameters() const {
    return detail::quantities_of(*data_, false);
}

CIA_ODEINT_INLINE std::vector<std::string> text_model::observables() const {
    return data_->syntax->names_if(
        [](const detail::declaration& one) { return one.kind == detail::declaration::observable; });
}

CIA_ODEINT_INLINE std::vector<std::string> text_model::notes() const {
    std::vector<std::string> all;
    std::map<std::string_view, std::size_t> lines; // Of each state's latest reset.
    for (const detail::reset_rule& rule : data_->syntax->resets)
        for (const detail::assignment& one : rule.changes) {
            const std::size_t line = one.target.line();
            if (const std::size_t earlier = std::exchange(lines[one.target.text()], line);
                earlier != 0 && all.size() < 10)
                all.push_back(detail::message("the \"when\" on line ", line,
                                              " overrides that on line ", earlier, " for ",
                                              one.target.text(), ", in a step where both hold"));
        }
    return all;
}

CIA_ODEINT_INLINE bool text_model::mentions_noise() const {
    return !data_->syntax->noises.empty();
}

CIA_ODEINT_INLINE text_model& text_model::set(const std::string& name, double value) {
    detail::require_finite(value, name.c_str());
    std::ostringstream digits;
    digits.imbue(std::locale::classic());
    digits.precision(std::numeric_limits<double>::max_digits10);
    digits << value;
    return set(name, digits.str());
}

CIA_ODEINT_INLINE text_model& text_model::set(const std::string& name, const std::string& value) {
    detail::quantity_named(*data_->syntax, name);
    data_ = detail::with_value(
        *data_, name,
        detail::parse_value(std::make_shared<detail::source_text>("the value of " + name, value)));
    return *this;
}

CIA_ODEINT_INLINE text_model& text_model::set(const std::string& name,
                                              const std::vector<double>& values) {
    data_ = detail::with_value(*data_, name, node_input(values));
    return *this;
}

CIA_ODEINT_INLINE text_model read_model(const std::filesystem::path& path) {
    std::ifstream in(path, std::ios::binary);
    std::string text(detail::model_limits::bytes + 1, '\0');
    in.read(text.data(), detail::to_signed(text.size()));
    if (!in.is_open() || in.bad())
        throw model_error(
            detail::message(path.string(), ": cannot read it: ", std::strerror(errno)), 0, 0);
    text.resize(static_cast<std::size_t>(in.gcount()));
    return text_model(std::move(text), path.string());
}

} // namespace cia_odeint

#endif
