#ifndef CIA_ODEINT_IO_DETAIL_ARRAY_CHOICE_HPP
#define CIA_ODEINT_IO_DETAIL_ARRAY_CHOICE_HPP

#include <cia_odeint/io/detail/array_matrix.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace cia_odeint::detail {

/// An array of real numbers in a file of several.
struct named_array {
    std::string name;
    std::vector<std::uint64_t> shape;
    bool is_element = false; ///< Of a list, such as one subject of many.

    bool is_stack() const {
        return shape.size() == 3 && shape[1] > 1 && (shape[0] == shape[1] || shape[1] == shape[2]);
    }

    std::string described() const {
        std::string text = quoted_text(name) + " (";
        for (const std::uint64_t& extent : shape)
            text += message(&extent == shape.data() ? "" : " x ", extent);
        return text + ")";
    }
};

/// The matrix that the options name, or else the only square one. "NAME:K" is a stack's matrix K.
class array_choice {
public:
    array_choice(link_collector& links, const std::vector<named_array>& arrays)
        : links_(links), arrays_(arrays) {
        if (arrays.empty())
            links.file.fail(0, "it holds no array of real numbers with two axes");
        if (links.options.variable.empty())
            find_only();
        else
            find_named(links.options.variable);
    }

    std::size_t index = 0;

    std::string name() const {
        return quoted_text(arrays_[index].name + (layer_ > 0 ? message(":", layer_) : ""));
    }

    /// `value(k)` runs through the array with its first axis fastest, or else with its last.
    /// `stacks_last` says where the format's users keep the subjects, if the shape leaves it open.
    template <class Values>
    void add_dense(const Values& value, bool by_columns, bool stacks_last) const {
        const std::vector<std::uint64_t>& shape = arrays_[index].shape;
        if (shape.size() == 2)
            return array_matrix(links_, shape[0], shape[1]).add_dense(value, by_columns);
        if (!arrays_[index].is_stack())
            links_.file.fail(0, "the array has ", shape.size(),
                             shape.size() == 1 ? " axis" : " axes",
                             ", but a network's matrix has two; save one matrix");
        const bool is_last = shape[0] == shape[2] ? stacks_last : shape[0] == shape[1];
        const std::uint64_t count = shape[is_last ? 2 : 0];
        const std::uint64_t side = shape[1];
        if (count == 0 || layer_ > count || (layer_ == 0 && count > 1))
            links_.file.fail(0, arrays_[index].described(), " has 3 axes, and is a stack of ",
                             count, " matrices; choose one by ",
                             links_.option("variable", arrays_[index].name + ":K"),
                             ", with K from 1");
        if (shape[0] == shape[2])
            links_.notes.push_back(
                message("the stack is a cube, and its ", is_last ? "last" : "first",
                        " axis counts the matrices; if another does, save one matrix"));
        const std::uint64_t layer = std::max<std::uint64_t>(layer_, 1) - 1;
        array_matrix(links_, side, side)
            .add_dense(
                [&](std::uint64_t k) {
                    return value(is_last == by_columns ? layer * side * side + k
                                                       : k * count + layer);
                },
                by_columns);
    }

private:
    bool is_network(const named_array& one) const {
        return one.shape.size() == 2 && std::min(one.shape[0], one.shape[1]) > 1 &&
               (one.shape[0] == one.shape[1] || links_.options.format == file_format::bipartite);
    }

    template <class Test>
    std::vector<std::size_t> those_that(Test holds) const {
        std::vector<std::size_t> found;
        for (std::size_t k = 0; k < arrays_.size(); ++k)
            if (holds(arrays_[k]))
                found.push_back(k);
        return found;
    }

    std::string listed(const std::vector<std::size_t>& some) const {
        std::string text;
        for (std::size_t k = 0; k < std::min<std::size_t>(some.size(), 20); ++k)
            text += (k > 0 ? ", " : "") + arrays_[some[k]].described();
        const bool has_stack = std::any_of(some.begin(), some.end(),
                                           [&](std::size_t k) { return arrays_[k].is_stack(); });
        return text + (some.size() > 20 ? " and more" : "") +
               (has_stack ? "; NAME:K is matrix K of a stack" : "");
    }

    std::string all() const {
        return listed(those_that([](const named_array& /*one*/) { return true; }));
    }

    void find_only() {
        auto fitting =
            those_that([&](const named_array& one) { return is_network(one) && !one.is_element; });
        if (fitting.empty())
            fitting = those_that([&](const named_array& one) {
                return is_network(one) || one.is_stack() || arrays_.size() == 1;
            });
        if (fitting.size() != 1)
            links_.file.fail(0, "choose its matrix by ", links_.option("variable", "NAME"),
                             "; there are ", all());
        index = fitting[0];
        const auto others = those_that([&](const named_array& one) {
            return &one != &arrays_[index] &&
                   std::count_if(one.shape.begin(), one.shape.end(),
                                 [](std::uint64_t extent) { return extent > 1; }) > 1;
        });
        if (!others.empty())
            links_.notes.push_back(message("the matrix ", name(), " was chosen; ",
                                           links_.option("variable", "NAME"),
                                           " chooses among the others: ", listed(others)));
    }

    void find_named(const std::string& wanted) {
        auto fitting = those_that([&](const named_array& one) { return one.name == wanted; });
        if (const std::size_t colon = wanted.rfind(':');
            fitting.empty() && colon != std::string::npos) {
            layer_ =
                parse_whole<std::uint64_t>(std::string_view(wanted).substr(colon + 1)).value_or(0);
            fitting = those_that([&](const named_array& one) {
                return one.is_stack() && one.name == wanted.substr(0, colon);
            });
        }
        if (fitting.size() != 1)
            links_.file.fail(0,
                             fitting.empty() ? "it has no matrix " : "it has more than one matrix ",
                             quoted_text(wanted), "; there are ", all());
        index = fitting[0];
    }

    link_collector& links_;
    const std::vector<named_array>& arrays_;
    std::uint64_t layer_ = 0; // It counts from 1.
};

} // namespace cia_odeint::detail

#endif
