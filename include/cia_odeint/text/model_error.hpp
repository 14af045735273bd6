#ifndef CIA_ODEINT_TEXT_MODEL_ERROR_HPP
#define CIA_ODEINT_TEXT_MODEL_ERROR_HPP

#include <cia_odeint/detail/platform.hpp>

#include <boost/config.hpp>

#include <cstddef>
#include <stdexcept>
#include <string>

namespace cia_odeint {

/// A mistake in a model's text. `what()` has the place, the cause, and the line with a mark under
/// it.
class BOOST_SYMBOL_VISIBLE model_error : public std::invalid_argument {
public:
    model_error(const std::string& what, std::size_t line, std::size_t column)
        : std::invalid_argument(what), line_(line), column_(column) {}

    /// From 1; 0 if the mistake is in no one place. Columns count characters.
    std::size_t line() const { return line_; }
    std::size_t column() const { return column_; }

private:
    std::size_t line_;
    std::size_t column_;
};

} // namespace cia_odeint

#endif
