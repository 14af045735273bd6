#ifndef CIA_ODEINT_IO_ERRORS_HPP
#define CIA_ODEINT_IO_ERRORS_HPP

#include <cia_odeint/detail/error.hpp>

#include <boost/config.hpp>

#include <cstddef>
#include <stdexcept>
#include <string>

namespace cia_odeint {

/// Its text is "file:line: cause". The line is 0, and left out, where the whole file is meant.
class BOOST_SYMBOL_VISIBLE read_error : public std::runtime_error {
public:
    read_error(const std::string& file, std::size_t line, const std::string& cause)
        : std::runtime_error(file + (line > 0 ? ":" + std::to_string(line) : "") + ": " + cause),
          line_(line) {}

    std::size_t line() const { return line_; }

private:
    std::size_t line_;
};

struct BOOST_SYMBOL_VISIBLE write_error : std::runtime_error {
    using std::runtime_error::runtime_error;
};

} // namespace cia_odeint

#endif
