#include "c_reader/unit.hpp"

#include <clang/Basic/DiagnosticLex.h>
#include <clang/Frontend/Utils.h>
#include <clang/Lex/Preprocessor.h>
#include <llvm/Support/VirtualFileSystem.h>

#include "c_reader/headers.hpp"

namespace ellcone::c::reader {
namespace {

/// Clang's stack, and in places the square of its time, grow with the length of an expression.
constexpr std::size_t most_expression_tokens = 20'000;

class ErrorCollector : public clang::DiagnosticConsumer {
 public:
  ErrorCollector(Sources& sources, std::vector<Diagnostic>& diagnostics)
      : sources_(sources), diagnostics_(diagnostics) {}

  void HandleDiagnostic(clang::DiagnosticsEngine::Level level, const clang::Diagnostic& found) override {
    const bool is_note = level == clang::DiagnosticsEngine::Note;
    if (!is_note) is_shown_ = level >= clang::DiagnosticsEngine::Error;
    if (!is_shown_) return;
    llvm::SmallString<256> message;
    found.FormatDiagnostic(message);
    const bool has_place = found.hasSourceManager() && found.getLocation().isValid();
    const bool lacks_header = found.getID() == clang::diag::err_pp_file_not_found;
    diagnostics_.push_back(sources_.diagnostic(
        is_note ? Severity::Note : Severity::Error,
        has_place ? sources_.origin(found.getSourceManager(), found.getLocation()) : Origin(),
        {std::string(message),
         lacks_header ? "name its folder with -I, or the build's flags with --compile-commands" : ""}));
  }

 private:
  Sources& sources_;
  std::vector<Diagnostic>& diagnostics_;
  bool is_shown_ = false;
};

std::unique_ptr<clang::CompilerInvocation> invocation_of(const Command& command, const FileSystem& files,
                                                         ErrorCollector& errors) {
  std::vector<const char*> words{"clang", "-w", "-resource-dir", ELLCONE_CLANG_RESOURCES,
                                 // `#pragma clang __debug` can crash or hang Clang on purpose.
                                 "-Xclang", "-disable-pragma-debug-crash"};
  for (const std::string& argument : command.arguments) words.push_back(argument.c_str());
  const std::string path = command.path.starts_with('-') ? "./" + command.path : command.path;
  words.insert(words.end(), {"-x", "c", path.c_str()});
  const auto engine =
      clang::CompilerInstance::createDiagnostics(new clang::DiagnosticOptions, &errors, false);
  auto invocation = clang::createInvocationFromCommandLine(words, engine, files);
  return engine->hasErrorOccurred() ? nullptr : std::move(invocation);
}

}  // namespace

FileSystem file_system() {
  const auto built_in = llvm::makeIntrusiveRefCnt<llvm::vfs::InMemoryFileSystem>();
  for (const Header& header : built_in_headers()) {
    built_in->addFile(llvm::Twine(header.folder) + "/" + header.name, 0,
                      llvm::MemoryBuffer::getMemBuffer(header.text));
  }
  auto both = llvm::makeIntrusiveRefCnt<llvm::vfs::OverlayFileSystem>(llvm::vfs::getRealFileSystem());
  both->pushOverlay(built_in);
  return both;
}

Unit::Unit(const Command& command, const FileSystem& files, Sources& sources,
           std::vector<Diagnostic>& diagnostics)
    : command_(command), annotations_(sources, diagnostics), hazards_(sources, diagnostics) {
  auto errors = std::make_unique<ErrorCollector>(sources, diagnostics);
  const Refusal unready{{}, {"Clang cannot be set up to read " + command.path + " with these flags", ""}};
  std::unique_ptr<clang::CompilerInvocation> invocation = invocation_of(command, files, *errors);
  if (!invocation) throw Refusal(unready);
  invocation->getFrontendOpts().DisableFree = false;
  compiler_.setInvocation(std::move(invocation));
  compiler_.createDiagnostics(errors.release());
  compiler_.createFileManager(files);
  is_open_ =
      compiler_.createTarget() && action_.BeginSourceFile(compiler_, compiler_.getFrontendOpts().Inputs[0]);
  if (!is_open_) throw Refusal(unready);

  annotations_.attach(compiler_.getPreprocessor());
  hazards_.attach(compiler_.getPreprocessor());
  compiler_.getPreprocessor().setTokenWatcher([this](const clang::Token& token) { watch(token); });
  llvm::cantFail(action_.Execute());
}

Unit::~Unit() {
  if (is_open_) action_.EndSourceFile();
}

void Unit::watch(const clang::Token& token) {
  annotations_.saw(token);
  hazards_.saw(token);
  if (expression_tokens_ <= most_expression_tokens) {
    const bool ends =
        token.isOneOf(clang::tok::semi, clang::tok::comma, clang::tok::l_brace, clang::tok::r_brace);
    expression_tokens_ = ends ? 0 : expression_tokens_ + 1;
    if (expression_tokens_ <= most_expression_tokens) return;
    clang::DiagnosticsEngine& engine = compiler_.getDiagnostics();
    engine.Report(token.getLocation(),
                  engine.getCustomDiagID(clang::DiagnosticsEngine::Fatal,
                                         "this expression has more than %0 tokens; split it into statements"))
        << static_cast<unsigned>(most_expression_tokens);
  }
  // Clang parses on after a fatal error, and has no other way to be stopped.
  auto& next = const_cast<clang::Token&>(token);
  const clang::SourceLocation location = token.getLocation();
  next.startToken();
  next.setKind(clang::tok::eof);
  next.setLocation(location);
}

}  // namespace ellcone::c::reader
