#ifndef CIA_ODEINT_TEXT_TEXT_MODEL_HPP
#define CIA_ODEINT_TEXT_TEXT_MODEL_HPP

#include <cia_odeint/detail/access.hpp>
#include <cia_odeint/text/model_error.hpp>

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace cia_odeint {

namespace detail {
struct model_data;
} // namespace detail

/// A state's component or a parameter.
struct model_quantity {
    std::string name;
    std::string value; ///< As it is written, or as it was set. Empty for a list of values.
    bool is_phase = false;
};

/// A model as doc/model_files.md describes it, read and checked, but on no network yet.
class text_model {
public:
    /// Throws model_error, in which `name` stands for the text.
    explicit text_model(std::string text, std::string name = "model");

    /// In UTF-8.
    const std::string& text() const;
    std::vector<model_quantity> states() const;
    std::vector<model_quantity> parameters() const;
    std::vector<std::string> observables() const;
    /// Whether it has a statement `noise`, whatever its amplitude.
    bool mentions_noise() const;
    /// Whether a delay in it reads the links' `length`.
    bool reads_lengths() const;

    /// Sentences on what may not be meant, such as two resets of one state.
    std::vector<std::string> notes() const;

    /// Replaces the value of a parameter, or the initial value of a state: by a number, by a value
    /// as a file may have it, or by a number for each node.
    text_model& set(const std::string& name, double value);
    text_model& set(const std::string& name, const std::string& value);
    text_model& set(const std::string& name, const std::vector<double>& values);

private:
    friend struct detail::access;

    std::shared_ptr<const detail::model_data> data_;
};

/// Throws model_error.
text_model read_model(const std::filesystem::path& path);

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/text/impl/text_model.ipp>
#endif

#endif
