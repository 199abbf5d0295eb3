// Everything that differs between versions of Nix. NIX_MINOR is 8 for Nix 2.8.
#pragma once

#if NIX_MINOR >= 28
#include <nix/expr/primops.hh>
#include <nix/store/store-api.hh>
#include <nix/util/signals.hh>
#else
// Nix has these when it is built with Meson. Their order matters.
#if __has_include(<config-expr.hh>)
#include <config-util.hh>
#include <config-store.hh>
#include <config-expr.hh>
#else
#include <config.h>
#endif
#include <primops.hh>
#include <store-api.hh>
#if NIX_MINOR >= 19
#include <signals.hh>
#endif
#endif

#include <sstream>
#include <typeinfo>

#define HAS_COLLECTOR (HAVE_BOEHMGC || NIX_USE_BOEHMGC)

namespace typecheck::versions {

using namespace nix;

// Reading values.

#if NIX_MINOR >= 22
inline bool boolean(Value & value) { return value.boolean(); }
inline int64_t integer(Value & value) { return static_cast<int64_t>(value.integer()); }
inline double real(Value & value) { return value.fpoint(); }
// Older versions have no constant iterators, so the shim takes every set as mutable.
inline Bindings & bindings(Value & value) { return const_cast<Bindings &>(*value.attrs()); }
#else
inline bool boolean(Value & value) { return value.boolean; }
inline int64_t integer(Value & value) { return value.integer; }
inline double real(Value & value) { return value.fpoint; }
inline Bindings & bindings(Value & value) { return *value.attrs; }
#endif

#if NIX_MINOR >= 19
inline std::string_view text(Value & value) { return value.string_view(); }
inline bool has_context(Value & value) { return value.context(); }
#else
inline std::string_view text(Value & value) { return value.string.s; }
inline bool has_context(Value & value) { return value.string.context; }
#endif

inline std::string_view path_text(Value & value)
{
#if NIX_MINOR >= 30
    return value.pathStr();
#elif NIX_MINOR >= 22
    return value.payload.path.path;
#elif NIX_MINOR >= 19
    return value._path.path;
#elif NIX_MINOR >= 16
    return value._path;
#else
    return value.path;
#endif
}

#if NIX_MINOR >= 30
inline Value * element(Value & list, size_t index) { return list.listView()[index]; }
inline const void * long_list_storage(Value & list)
{
    auto view = list.listView();
    return view.data();
}
inline Expr * thunk_expression(Value & value) { return value.thunk().expr; }
inline ExprLambda * lambda(Value & value) { return value.lambda().fun; }
#else
inline Value * element(Value & list, size_t index) { return list.listElems()[index]; }
inline const void * long_list_storage(Value & list) { return list.listElems(); }
#if NIX_MINOR >= 22
inline Expr * thunk_expression(Value & value) { return value.payload.thunk.expr; }
inline ExprLambda * lambda(Value & value) { return value.payload.lambda.fun; }
#else
inline Expr * thunk_expression(Value & value) { return value.thunk.expr; }
inline ExprLambda * lambda(Value & value) { return value.lambda.fun; }
#endif
#endif

inline std::string_view symbol_text([[maybe_unused]] EvalState & state, Symbol symbol)
{
#if NIX_MINOR >= 9
    return state.symbols[symbol];
#else
    return static_cast<const std::string &>(symbol);
#endif
}

// Building values.

inline void make_string([[maybe_unused]] EvalState & state, Value & value, std::string_view text)
{
#if NIX_MINOR >= 33
    value.mkString(text, state.mem);
#else
    value.mkString(text);
#endif
}

template<typename ElementAt>
void make_list(EvalState & state, Value & value, size_t length, ElementAt element_at)
{
#if NIX_MINOR >= 22
    auto list = state.buildList(length);
    for (size_t index = 0; index < length; ++index) list[index] = element_at(index);
    value.mkList(list);
#else
    state.mkList(value, length);
    for (size_t index = 0; index < length; ++index) value.listElems()[index] = element_at(index);
#endif
}

// Builtins.

#if NIX_MINOR >= 9
using CallSite = const PosIdx;
#else
using CallSite = const Pos &;
#endif
using Implementation = void (*)(EvalState &, CallSite, Value **, Value &);

#if NIX_MINOR >= 17
using Registration = PrimOp;
#else
using Registration = RegisterPrimOp::Info;
#endif

template<typename Description, typename Name>
Description describe(Name name, size_t arity, Implementation implementation)
{
#if NIX_MINOR >= 34
    return {.name = name, .args = {}, .arity = arity, .doc = {}, .impl = implementation, .experimentalFeature = {}};
#else
    Description description{};
    description.name = name;
    description.arity = arity;
    description.fun = implementation;
    return description;
#endif
}

inline PrimOp *
new_primop([[maybe_unused]] EvalState & state, std::string name, size_t arity, Implementation implementation)
{
#if NIX_MINOR >= 9
    return new PrimOp(describe<PrimOp>(name, arity, implementation));
#else
    return new PrimOp(describe<PrimOp>(state.symbols.create(name), arity, implementation));
#endif
}

inline const RegisterPrimOp::PrimOps & registered()
{
#if NIX_MINOR >= 29
    return RegisterPrimOp::primOps();
#else
    return *RegisterPrimOp::primOps;
#endif
}

// Errors.

// As in `builtins.throw`, a message without arguments is not a format string.
[[noreturn]] inline void throw_catchable([[maybe_unused]] EvalState & state, const std::string & message)
{
#if NIX_MINOR >= 21
    state.error<ThrownError>(message).debugThrow();
#else
    throw ThrownError(message);
#endif
}

inline bool has_quit_debugger([[maybe_unused]] EvalState & state, [[maybe_unused]] const BaseError & error)
{
#if NIX_MINOR >= 21
    // Quitting throws a copy of the error that was being debugged, cut down to this base class.
    return state.debugRepl && typeid(error) == typeid(Error);
#elif NIX_MINOR >= 9
    return state.debugQuit;
#else
    return false;
#endif
}

inline bool is_interrupted()
{
#if NIX_MINOR >= 22
    return getInterrupted();
#else
    return _isInterrupted;
#endif
}

// Files.

inline auto root_path([[maybe_unused]] EvalState & state, const std::string & path)
{
#if NIX_MINOR >= 16
    return state.rootPath(CanonPath(path));
#else
    return path;
#endif
}

// What `import` does with a string before it opens the file.
inline std::string realise(EvalState & state, Value & string)
{
#if NIX_MINOR >= 16
    NixStringContext context;
#else
    PathSet context;
#endif
    copyContext(string, context);
    std::string path(text(string));
    if (context.empty()) return path;
    path = rewriteStrings(path, state.realiseContext(context));
#if NIX_MINOR >= 27
    return path;
#else
    return state.toRealPath(path, context);
#endif
}

// The steps of `EvalState::evalFile`, up to the parser.
inline void read_import(EvalState & state, const std::string & path, std::string & file, std::string & contents)
{
#if NIX_MINOR >= 20
    auto resolved = resolveExprPath(root_path(state, path));
    contents = resolved.resolveSymlinks().readFile();
    file = resolved.path.abs();
#elif NIX_MINOR >= 16
    auto resolved = state.checkSourcePath(resolveExprPath(state.checkSourcePath(root_path(state, path))));
    contents = resolved.readFile();
    file = resolved.path.abs();
#else
    file = state.checkSourcePath(resolveExprPath(state.checkSourcePath(path)));
    contents = readFile(file);
#endif
}

// Positions.

struct Place {
    enum { nowhere, file, string, standard_input } origin = nowhere;
    // A file's path, or the start of a string's source.
    std::string text;
    uint32_t line = 0;
    uint32_t column = 0;
};

// As long as the mark that the shim puts before our library, and short enough not to be allocated.
inline std::string start_of(const std::string & source) { return source.substr(0, 15); }

#if NIX_MINOR >= 13
inline Place place([[maybe_unused]] EvalState & state, const Pos & position)
{
    auto [line, column] = std::pair(position.line, position.column);
    if (auto string = std::get_if<Pos::String>(&position.origin))
        return {Place::string, start_of(*string->source), line, column};
    if (std::holds_alternative<Pos::Stdin>(position.origin))
        return {Place::standard_input, "", line, column};
#if NIX_MINOR >= 20
    // Other accessors hold Nix's own sources, such as that of `derivation`.
    if (auto path = std::get_if<SourcePath>(&position.origin); path && &*path->accessor == &*state.rootFS)
        return {Place::file, path->path.abs(), line, column};
#elif NIX_MINOR >= 16
    if (auto path = std::get_if<SourcePath>(&position.origin))
        return {Place::file, path->path.abs(), line, column};
#else
    if (auto path = std::get_if<Path>(&position.origin))
        return {Place::file, *path, line, column};
#endif
    return {};
}
#else
// For `Pos` and `ErrPos` alike. Where there is no file, `file` holds the source.
template<typename Position>
Place place(EvalState &, const Position & position)
{
    if (!position) return {};
    const std::string & file = position.file;
    uint32_t line = position.line, column = position.column;
    if (position.origin == foFile) return {Place::file, file, line, column};
    return {position.origin == foString ? Place::string : Place::standard_input, start_of(file), line, column};
}
#endif

#if NIX_MINOR >= 9
inline Place place(EvalState & state, PosIdx index) { return place(state, state.positions[index]); }
#else
inline Place place(EvalState & state, ptr<Pos> position) { return place(state, *position); }
#endif

inline Place error_place([[maybe_unused]] EvalState & state, const ErrorInfo & error)
{
#if NIX_MINOR >= 21
    return error.pos ? place(state, *error.pos) : Place{};
#elif NIX_MINOR >= 20 || NIX_MINOR < 13
    return error.errPos ? place(state, *error.errPos) : Place{};
#else
    if (!error.errPos) return {};
    auto [line, column] = std::pair(error.errPos->line, error.errPos->column);
    std::ostringstream origin;
    error.errPos->print(origin);
    if (hasPrefix(origin.str(), "/")) return {Place::file, origin.str(), line, column};
    return {Place::string, start_of(error.errPos->getSource().value_or("")), line, column};
#endif
}

} // namespace typecheck::versions
