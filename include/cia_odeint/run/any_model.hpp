#ifndef CIA_ODEINT_RUN_ANY_MODEL_HPP
#define CIA_ODEINT_RUN_ANY_MODEL_HPP

#include <cia_odeint/network/hypergraph.hpp>
#include <cia_odeint/run/stepper_kind.hpp>

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

namespace cia_odeint {

/// A number; or a text, such as a formula, a list or a word.
using model_value = std::variant<double, std::string>;

struct model_setting {
    std::string name;
    model_value value;
};

/// What a model may need beside its values and its network.
struct model_options {
    std::uint64_t seed = 0;           ///< For the draws and the noise.
    double coupling_tolerance = 1e-6; ///< Of fits and trees; 0 forbids them.
    link_function lengths = nullptr;  ///< For a model that reads `length`; see `link_lengths`.
    std::optional<hypergraph> hyperedges = {}; ///< For kuramoto-higher-order.
    bool is_directed = false;          ///< Rules out an energy. Otherwise the network is tried.
    bool observes_energy = true;       ///< If the model has one.
    bool observes_communities = false; ///< The six largest. It may have to search for them.
    std::vector<std::string> community_names = {}; ///< In place of their numbers.
    bool delays_as_in_1_1 = false;                 ///< As in `instance_options`.
};

namespace detail {
class model_definition;
} // namespace detail

/// A model file or a built-in model, with its values, on no network yet.
class any_model {
public:
    using column_map = std::map<std::string, std::vector<double>>;

    /// Unless the text speaks of noise itself, it gets the parameter `noise` for all components.
    any_model(const text_model& text, std::string name = "model");

    /// Throws std::invalid_argument, with the names that there are.
    static any_model built_in(const std::string& name);
    static std::vector<std::string> built_in_names();

    const std::string& name() const;
    /// A file's text, or a built-in model's equation.
    const std::string& equations() const;
    /// Null for a built-in model.
    const text_model* text() const;

    std::vector<model_quantity> states() const;
    /// What may differ from node to node: the states, and then parameters.
    std::vector<std::string> column_names() const;
    /// The parameters, and the initial states that are not simply drawn.
    const std::vector<model_setting>& settings() const { return settings_; }
    /// Null if there is none of this name.
    const model_value* setting(const std::string& name) const;
    /// What has been set node by node.
    const column_map& columns() const { return columns_; }
    /// The states and parameters that are random for some node.
    std::vector<std::string> drawn() const;
    /// What can be told of its stepper without a network. A text may need more.
    stepper_needs needs() const;

    /// Replaces a parameter, or a state's initial value, for all nodes.
    any_model& set(const std::string& name, double value) { return assign(name, value); }
    any_model& set(const std::string& name, const std::string& value) {
        return assign(name, value);
    }
    /// Gives each node its own, which comes first. Where that is NaN, the other value holds.
    any_model& set(const std::string& name, std::vector<double> values);

    /// Draws its values, and splits its sums.
    run_system on(const network& links, const model_options& options = {}) const;

    /// Each node's value of a column, as `on` would have it.
    std::vector<double> values_of(const std::string& column, const network& links,
                                  std::uint64_t seed = 0) const;

private:
    explicit any_model(std::shared_ptr<const detail::model_definition> definition);

    any_model& assign(std::string name, model_value value);

    std::shared_ptr<const detail::model_definition> definition_;
    std::vector<model_setting> settings_;
    column_map columns_;
};

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/run/impl/any_model.ipp>
#endif

#endif
