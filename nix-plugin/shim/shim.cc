// Nix's evaluator behind plain functions, for src/nix.rs. There is no checking logic here, and no
// mention of a version of Nix: that is in versions.hh.

#include "versions.hh"

#include "nix-typecheck-plugin/src/bridge.rs.h"

#include <array>
#include <cstring>
#include <typeinfo>

namespace nix {
// Ends every check that it passes through, and `tryEval` does not catch it.
MakeError(FatalTypecheckError, Error);
// A check met a recursion. One around it goes on, but `tryEval` does not catch it either.
MakeError(TypecheckRecursionError, Error);
} // namespace nix

namespace typecheck {

using nix::EvalState;
using nix::Value;
using versions::CallSite;

static constexpr size_t most_arguments = 8;
static constexpr size_t most_builtins = 24;

// The collector scans the stack, where a call lives, but not Rust's heap. All that Rust sees is
// reachable from a call's arguments or from what it built, since evaluated values never change.
struct Call {
    EvalState & state;
    Handle arguments[most_arguments] = {};
    mutable nix::ValueVector built = {};
    mutable std::exception_ptr failure = {};

    Value & allocate() const
    {
        built.push_back(state.allocValue());
        return *built.back();
    }
};

static Value & value_of(Handle handle) { return *reinterpret_cast<Value *>(handle.address); }
static Handle handle_of(const void * value) { return {reinterpret_cast<size_t>(value)}; }
static nix::Bindings & bindings_of(Handle set) { return versions::bindings(value_of(set)); }

static std::string_view text_of(Bytes bytes) { return {reinterpret_cast<const char *>(bytes.data()), bytes.size()}; }
static Bytes bytes_of(std::string_view text) { return {reinterpret_cast<const uint8_t *>(text.data()), text.size()}; }

// Symbols and floats cross the bridge as their bits.
template<typename To, typename From>
static To same_bits(From from)
{
    To to{};
    std::memcpy(static_cast<void *>(&to), &from, std::min(sizeof to, sizeof from));
    return to;
}

// Reading values.

static Layer text_layer(Tag tag, std::string_view text) { return {tag, handle_of(text.data()).address, text.size()}; }

Layer inspect(const Call & call, Handle handle)
{
    auto & value = value_of(handle);
    try {
        call.state.forceValue(value, nix::noPos);
    } catch (...) {
        call.failure = std::current_exception();
        return {Tag::Failed, 0, 0};
    }
    switch (value.type()) {
    case nix::nNull:
        return {Tag::Null, 0, 0};
    case nix::nBool:
        return {Tag::Bool, versions::boolean(value), 0};
    case nix::nInt:
        return {Tag::Int, static_cast<uint64_t>(versions::integer(value)), 0};
    case nix::nFloat:
        return {Tag::Float, same_bits<uint64_t>(versions::real(value)), 0};
    case nix::nString:
        return text_layer(versions::has_context(value) ? Tag::StringWithContext : Tag::String, versions::text(value));
    case nix::nPath:
        return text_layer(Tag::Path, versions::path_text(value));
    case nix::nList: {
        // A list of one or two is stored in the value itself.
        auto length = value.listSize();
        return {Tag::List, handle_of(length > 2 ? versions::long_list_storage(value) : &value).address, length};
    }
    case nix::nAttrs:
        return {Tag::Set, handle_of(&bindings_of(handle)).address, bindings_of(handle).size()};
    case nix::nFunction:
        return {Tag::Function, 0, 0};
    default:
        return {Tag::External, 0, 0};
    }
}

Handle element(Handle list, size_t index) { return handle_of(versions::element(value_of(list), index)); }

Handle attribute(Handle set, size_t name)
{
    auto found = bindings_of(set).get(same_bits<nix::Symbol>(name));
    return handle_of(found ? found->value : nullptr);
}

size_t attribute_count(Handle set) { return bindings_of(set).size(); }

void attributes(Handle set, Attribute * into)
{
    for (auto & attribute : bindings_of(set)) *into++ = {same_bits<size_t>(attribute.name), handle_of(attribute.value)};
}

// Nix writes `derivation` in Nix. A copy of a lambda has the same expression.
bool is_derivation_function(const Call & call, Handle function)
{
    auto & derivation = call.state.getBuiltin("derivation");
    return value_of(function).isLambda() && derivation.isLambda()
        && versions::lambda(value_of(function)) == versions::lambda(derivation);
}

size_t symbol(const Call & call, Bytes name) { return same_bits<size_t>(call.state.symbols.create(text_of(name))); }

Bytes name(const Call & call, size_t symbol)
{
    return bytes_of(versions::symbol_text(call.state, same_bits<nix::Symbol>(symbol)));
}

// Building values.

Handle build_scalar(const Call & call, Tag tag, uint64_t word)
{
    auto & value = call.allocate();
    if (tag == Tag::Bool) value.mkBool(word);
    else if (tag == Tag::Int) value.mkInt(static_cast<int64_t>(word));
    else if (tag == Tag::Float) value.mkFloat(same_bits<double>(word));
    else value.mkNull();
    return handle_of(&value);
}

Handle build_string(const Call & call, Bytes text)
{
    auto & value = call.allocate();
    versions::make_string(call.state, value, text_of(text));
    return handle_of(&value);
}

Handle build_list(const Call & call, Handles elements)
{
    auto & value = call.allocate();
    auto element_at = [first = elements.data()](size_t index) { return &value_of(first[index]); };
    versions::make_list(call.state, value, elements.size(), element_at);
    return handle_of(&value);
}

Handle build_set(const Call & call, rust::Slice<const Attribute> attributes)
{
    auto & value = call.allocate();
    auto set = call.state.buildBindings(attributes.size());
    for (auto & attribute : attributes) set.insert(same_bits<nix::Symbol>(attribute.name), &value_of(attribute.value));
    value.mkAttrs(set.finish());
    return handle_of(&value);
}

Handle build_set_like(const Call & call, Handle model, Handles values)
{
    auto & value = call.allocate();
    auto set = call.state.buildBindings(values.size());
    auto next = values.data();
    for (auto & attribute : bindings_of(model)) set.insert(attribute.name, &value_of(*next++), attribute.pos);
    value.mkAttrs(set.alreadySorted());
    return handle_of(&value);
}

Handle build_application(const Call & call, Handle function, Handle argument)
{
    auto & value = call.allocate();
    value.mkApp(&value_of(function), &value_of(argument));
    return handle_of(&value);
}

// Positions and files.

// Nix remembers the source of what it parses from a string, so this comment tells ours apart.
static const std::string library_mark = "/*typecheck*/  ";

static Location location_of(const versions::Place & place)
{
    using versions::Place;
    // Old versions give the source of `derivation` a made-up path.
    bool is_internal = place.text == "//builtin/derivation.nix" || place.text == "/builtin/derivation.nix";
    if (place.origin == Place::nowhere || place.text == library_mark || is_internal) return {};
    auto file = place.origin == Place::file ? place.text : place.origin == Place::string ? "«string»" : "«stdin»";
    return {rust::String::lossy(file), place.line, place.column};
}

// Literals and `let` carry no position.
template<typename Kind, typename... Others>
static Location locate_among(const Call & call, nix::Expr * expression)
{
    if (auto found = dynamic_cast<Kind *>(expression)) return location_of(versions::place(call.state, found->pos));
    if constexpr (sizeof...(Others) > 0) return locate_among<Others...>(call, expression);
    return {};
}

static Location locate_expression(const Call & call, nix::Expr * expression)
{
    using namespace nix;
    return locate_among<ExprCall, ExprSelect, ExprVar, ExprAttrs, ExprLambda, ExprIf, ExprWith, ExprAssert>(
        call, expression);
}

// Evaluation overwrites a thunk, so afterwards only lambdas and literal sets know where they are from.
Location locate_value(const Call & call, Handle handle)
{
    auto & value = value_of(handle);
    if (value.isThunk()) return locate_expression(call, versions::thunk_expression(value));
    if (value.isLambda()) return locate_expression(call, versions::lambda(value));
    // All empty sets are one object.
    if (value.type() != nix::nAttrs || bindings_of(handle).empty()) return {};
    return location_of(versions::place(call.state, bindings_of(handle).pos));
}

Location locate_attribute(const Call & call, Handle set, size_t name)
{
    auto found = bindings_of(set).get(same_bits<nix::Symbol>(name));
    if (!found) return {};
    auto location = location_of(versions::place(call.state, found->pos));
    return location.line ? location : locate_value(call, handle_of(found->value));
}

Location locate_body(const Call & call, Handle function)
{
    if (!value_of(function).isLambda()) return {};
    auto location = locate_expression(call, versions::lambda(value_of(function))->body);
    return location.line ? location : locate_value(call, function);
}

template<typename Work>
static bool succeeds(const Call & call, Work work)
{
    try {
        work();
        return true;
    } catch (...) {
        call.failure = std::current_exception();
        return false;
    }
}

bool realise(const Call & call, Handle string, std::string & path)
{
    return succeeds(call, [&] { path = versions::realise(call.state, value_of(string)); });
}

bool read_source(const Call & call, Bytes path, std::string & file, std::string & contents)
{
    return succeeds(call, [&] { versions::read_import(call.state, std::string(text_of(path)), file, contents); });
}

static Value & library_value(const Call & call, rust::Str source)
{
    auto & value = call.allocate();
    auto marked = library_mark + std::string(source);
    call.state.eval(call.state.parseExprFromString(marked, versions::root_path(call.state, "/")), value);
    return value;
}

Handle evaluate_library(const Call & call, rust::Str source)
{
    Value * value = nullptr;
    succeeds(call, [&] { value = &library_value(call, source); });
    return handle_of(value);
}

Bytes store_directory(const Call & call) { return bytes_of(call.state.store->storeDir); }

// Failures.

// `BaseError::info` renders the whole trace first, reading source files to do so.
struct Unrendered : nix::BaseError {
    static const nix::ErrorInfo & of(const nix::BaseError & error) { return error.*&Unrendered::err; }
};

static Severity severity_of(EvalState & state, const nix::BaseError & error, const std::string & message)
{
    if (versions::has_quit_debugger(state, error)) return Severity::Fatal;
    if (dynamic_cast<const nix::AssertionError *>(&error)) return Severity::Thrown;
    if (dynamic_cast<const nix::FatalTypecheckError *>(&error)) return Severity::Fatal;
    if (dynamic_cast<const nix::TypecheckRecursionError *>(&error)) return Severity::Recursion;
    // In most versions these are plain errors, known only by their text.
    if (message == "infinite recursion encountered") return Severity::Recursion;
    if (message == "stack overflow; max-call-depth exceeded") return Severity::Recursion;
    // An interrupt is no `Error`.
    return dynamic_cast<const nix::Error *>(&error) ? Severity::Failed : Severity::Fatal;
}

bool has_failed(const Call & call) { return call.failure != nullptr; }

Failure last_failure(const Call & call)
{
    try {
        std::rethrow_exception(call.failure);
    } catch (const nix::BaseError & error) {
        auto & details = Unrendered::of(error);
        auto message = details.msg.str();
        auto location = location_of(versions::error_place(call.state, details));
        return {severity_of(call.state, error, message), rust::String::lossy(message), location};
    } catch (const std::bad_alloc &) {
        return {Severity::Fatal, "out of memory", {}};
    } catch (const std::exception & error) {
        // Quitting the debugger where there was no error throws this, which not every version's headers declare.
        if (std::strcmp(typeid(error).name(), "N3nix4ExitE") == 0) return {Severity::Fatal, "Nix is exiting", {}};
        // Some builtins let a library's exception through, as old versions do for bad TOML or JSON.
        return {Severity::Failed, rust::String::lossy(error.what()), {}};
    } catch (...) {
        return {Severity::Fatal, "Nix stopped evaluating", {}};
    }
}

bool is_interrupted() { return versions::is_interrupted(); }

// The collector.

std::unique_ptr<Roots> keep(Handles values)
{
    struct Kept : Roots {
        nix::ValueVector values;
    };
    auto kept = std::make_unique<Kept>();
    kept->values.reserve(values.size());
    for (auto value : values) kept->values.push_back(&value_of(value));
    return kept;
}

Handle evaluator_mark(const Call & call) { return handle_of(&call.state.baseEnv); }

#if HAS_COLLECTOR
void pause_collector() { GC_disable(); }
void resume_collector() { GC_enable(); }
#else
void pause_collector() {}
void resume_collector() {}
#endif

// Calls from Nix. Only here, with no Rust frame of the call left, does the shim throw.

static Value & conclude(const Call & call, const Outcome & outcome)
{
    if (outcome.ending == Ending::Return) return value_of(outcome.value);
    if (outcome.ending == Ending::Rethrow) std::rethrow_exception(call.failure);
    if (outcome.ending == Ending::OutOfMemory) throw std::bad_alloc();
    // Not `checkInterrupt`, which in old versions throws only once in a session of `nix repl`.
    if (is_interrupted()) throw nix::Interrupted("interrupted by the user");
    std::string message(outcome.message);
    if (outcome.severity == Severity::Thrown) versions::throw_catchable(call.state, message);
    if (outcome.severity == Severity::Failed) throw nix::Error(message);
    if (outcome.severity == Severity::Recursion) throw nix::TypecheckRecursionError(message);
    throw nix::FatalTypecheckError(message);
}

static Value & run(EvalState & state, size_t index, Value ** arguments)
{
    Call call{state};
    size_t arity = builtin_arity(index);
    std::transform(arguments, arguments + arity, call.arguments, handle_of);
    return conclude(call, call_builtin(call, index, {call.arguments, arity}));
}

// Old versions take a bare function pointer, so each builtin needs a function of its own.
template<size_t index>
static void builtin(EvalState & state, CallSite site, Value ** arguments, Value & result)
{
    auto & value = run(state, index, arguments);
    state.forceValue(value, site);
    result = value;
}

template<size_t... indices>
static versions::Implementation implementation_among(size_t index, std::index_sequence<indices...>)
{
    return std::array{&builtin<indices>...}.at(index);
}

static versions::Implementation implementation(size_t index)
{
    return implementation_among(index, std::make_index_sequence<most_builtins>());
}

Handle build_builtin(const Call & call, size_t index, rust::Str name)
{
    auto & value = call.allocate();
    value.mkPrimOp(versions::new_primop(call.state, std::string(name), builtin_arity(index), implementation(index)));
    return handle_of(&value);
}

static void library(EvalState & state, CallSite site, Value **, Value & result)
{
    Call call{state};
    auto & function = library_value(call, library_source());
    state.callFunction(function, conclude(call, library_primitives(call)), result, site);
}

static void offer(
    std::string name, std::vector<std::string> arguments, versions::Implementation implementation, const char * manual)
{
    // A second copy of the plugin, say from both a wrapper and nix.conf, leaves the first in place.
    for (auto & other : versions::registered())
        if (other.name == name) return;
    auto registration = versions::describe<versions::Registration>(name, arguments.size(), implementation);
    registration.args = std::move(arguments);
    registration.doc = manual;
    nix::RegisterPrimOp{std::move(registration)};
}

void register_builtins(size_t typecheck, size_t typecheck_with)
{
    offer("__typecheck", {"type", "x"}, implementation(typecheck),
        "Return *x* if it is of *type*. Otherwise throw an error that lists what is wrong.");
    offer("__typecheckWith", {"limits", "type", "x"}, implementation(typecheck_with),
        "Check *x* against *type* within *limits*, and return a report: `{ ok, errors }`.");
    // Nix evaluates a builtin without arguments when it is first used.
    offer("__typecheckLib", {}, library, "The types, terms and checks of nix-typecheck.");
}

} // namespace typecheck
