#ifndef CIA_ODEINT_TEXT_IMPL_TEXT_FUNCTION_IPP
#define CIA_ODEINT_TEXT_IMPL_TEXT_FUNCTION_IPP

#include <cia_odeint/coupling/detail/graph/scalar_function.hpp>
#include <cia_odeint/text/detail/formula_parser.hpp>
#include <cia_odeint/text/detail/model_values.hpp>
#include <cia_odeint/text/text_function.hpp>

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

namespace cia_odeint {

CIA_ODEINT_INLINE std::function<double(double)>
text_function(std::string text, const std::string& argument, std::string name) {
    const auto source = std::make_shared<detail::source_text>(std::move(name), std::move(text));
    const detail::formula value = detail::parse_value(source);
    for (const detail::step& one : value.steps)
        if (const std::string_view word = one.place.text();
            one.kind == detail::step::sender ||
            (word != argument && (detail::is_sum_name(word) || detail::is_draw_name(word) ||
                                  detail::is_one_of(word, {"t", "N", "length", "average"}))))
            one.place.fail("this is a function of ", argument, " alone");
    const detail::model_data empty{std::make_shared<detail::model_syntax>(
                                       detail::model_syntax{source, {}, {}, {}, {}, {}, {}}),
                                   {}};
    detail::model_values values(empty);
    detail::expander in(*empty.syntax, values);
    const detail::expression root =
        in.define({detail::declaration::definition, value.place, value, {argument}},
                  {in.g.input(0)}, value.place);
    return [f = detail::scalar_function(in.g, root, detail::input_rows(in.g, {root}))](double x) {
        return f(&x, &x);
    };
}

} // namespace cia_odeint

#endif
