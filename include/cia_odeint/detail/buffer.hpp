#ifndef CIA_ODEINT_DETAIL_BUFFER_HPP
#define CIA_ODEINT_DETAIL_BUFFER_HPP

#include <cstddef>
#include <memory>
#include <new>
#include <vector>

#if defined(__linux__)
#include <sys/mman.h>
#endif

namespace cia_odeint::detail {

inline constexpr std::size_t huge_page = std::size_t{2} << 20;

/// For memory that is not yet touched. Advice only: a refusal costs speed alone.
inline void advise_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#if defined(MADV_HUGEPAGE)
    if (bytes >= huge_page && std::align(huge_page, huge_page, memory, bytes) != nullptr)
        madvise(memory, bytes / huge_page * huge_page, MADV_HUGEPAGE);
#endif
}

/// Makes room in a plain vector that will be large.
template <class T>
void reserve_large(std::vector<T>& vector, std::size_t size) {
    vector.reserve(size);
    advise_huge_pages(vector.data() + vector.size(),
                      (vector.capacity() - vector.size()) * sizeof(T));
}

/// Aligns to cache lines. Large arrays ask for huge pages, which spare gathers their TLB misses.
template <class T>
struct aligned_allocator {
    using value_type = T;

    aligned_allocator() = default;
    template <class U>
    aligned_allocator(const aligned_allocator<U>& /*other*/) noexcept {}

    T* allocate(std::size_t count) {
        const std::size_t bytes = count * sizeof(T);
        void* memory = ::operator new(bytes, alignment(bytes));
        advise_huge_pages(memory, bytes);
        return static_cast<T*>(memory);
    }

    void deallocate(T* memory, std::size_t count) noexcept {
        ::operator delete(memory, alignment(count * sizeof(T)));
    }

    friend bool operator==(aligned_allocator /*a*/, aligned_allocator /*b*/) { return true; }
    friend bool operator!=(aligned_allocator /*a*/, aligned_allocator /*b*/) { return false; }

private:
    static std::align_val_t alignment(std::size_t bytes) {
        return std::align_val_t{bytes >= huge_page ? huge_page : 64};
    }
};

template <class T>
using buffer = std::vector<T, aligned_allocator<T>>;

/// Grows a workspace array and never shrinks it, so that a warm evaluation does not allocate.
template <class Vector>
auto* at_least(Vector& vector, std::size_t size) {
    if (vector.size() < size)
        vector.resize(size);
    return vector.data();
}

} // namespace cia_odeint::detail

#endif
