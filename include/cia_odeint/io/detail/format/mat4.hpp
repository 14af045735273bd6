#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_MAT4_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_MAT4_HPP

#include <cia_odeint/detail/plain_vector.hpp>
#include <cia_odeint/io/detail/array_choice.hpp>
#include <cia_odeint/io/detail/mat4_header.hpp>

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// MATLAB 4: matrices one after another, each by columns. A sparse one is a table of rows, columns
/// and values, which ends with its size.
class mat4_reader {
public:
    explicit mat4_reader(link_collector& links) : links_(links) {}

    void read() {
        for (std::string_view rest = links_.file.text; !rest.empty();)
            list(rest);
        const array_choice choice(links_, arrays_);
        links_.format = "MATLAB's matrix " + choice.name();
        const variable& one = variables_[choice.index];
        if (one.header.kind == mat4_header::dense)
            return choice.add_dense(one, true, true);
        const std::vector<std::uint64_t>& shape = arrays_[choice.index].shape;
        array_matrix matrix(links_, shape[0], shape[1]);
        const std::size_t rows = one.header.rows;
        for (std::size_t e = 0; e + 1 < rows; ++e)
            matrix.add(one(e) - 1, one(rows + e) - 1, one(2 * rows + e));
        links_.add_up_entries();
    }

private:
    struct variable {
        mat4_header header;
        std::string_view data;

        double operator()(std::size_t index) const {
            const std::size_t width = header.value_size();
            std::uint64_t bits = 0;
            for (std::size_t k = 0; k < width; ++k)
                bits = bits << 8U |
                       static_cast<unsigned char>(
                           data[index * width + (header.is_big_endian ? k : width - 1 - k)]);
            switch (header.precision) {
            case 0:
                return same_bits<double>(bits);
            case 1:
                return static_cast<double>(same_bits<float>(static_cast<std::uint32_t>(bits)));
            case 2:
                return static_cast<std::int32_t>(bits);
            case 3:
                return static_cast<std::int16_t>(bits);
            default:
                return static_cast<double>(bits);
            }
        }
    };

    [[noreturn]] void fail_damaged() const {
        links_.file.fail(0, "the MATLAB file is cut off or damaged");
    }

    /// Takes one variable from the front.
    void list(std::string_view& rest) {
        const auto header = mat4_header::at(rest);
        if (!header)
            fail_damaged();
        rest.remove_prefix(header->size);
        const std::size_t width = header->value_size() * (header->is_complex ? 2 : 1);
        if (header->rows * header->columns > rest.size() / width)
            fail_damaged();
        const variable one{*header, rest.substr(0, header->rows * header->columns * width)};
        rest.remove_prefix(one.data.size());
        const bool is_sparse = header->kind == mat4_header::sparse;
        if (header->is_complex || header->kind == mat4_header::characters || one.data.empty() ||
            (is_sparse && header->columns != 3))
            return;
        std::vector<std::uint64_t> shape{header->rows, header->columns};
        for (std::size_t axis = 0; is_sparse && axis < 2; ++axis) {
            const double extent = one((axis + 1) * header->rows - 1);
            if (!(extent >= 0 && extent < 1e18))
                fail_damaged();
            shape[axis] = static_cast<std::uint64_t>(extent);
        }
        arrays_.push_back({std::string(header->name), std::move(shape)});
        variables_.push_back(one);
    }

    link_collector& links_;
    std::vector<named_array> arrays_;
    std::vector<variable> variables_; // They are in the same order.
};

} // namespace cia_odeint::detail

#endif
