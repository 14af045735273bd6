#ifndef CIA_ODEINT_TEXT_TEXT_FUNCTION_HPP
#define CIA_ODEINT_TEXT_TEXT_FUNCTION_HPP

#include <cia_odeint/detail/platform.hpp>
#include <cia_odeint/text/model_error.hpp>

#include <functional>
#include <string>

namespace cia_odeint {

/// An expression of one number, as a model file may have it: `text_function("exp(-r / 2)", "r")`.
/// Throws model_error, in which `name` stands for the text.
std::function<double(double)> text_function(std::string text, const std::string& argument,
                                            std::string name = "the function");

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/text/impl/text_function.ipp>
#endif

#endif
