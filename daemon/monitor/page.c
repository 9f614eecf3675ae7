#include "daemon/monitor/page.h"

#include "codec/base.h"

#include <string.h>

/* C11 cannot embed a file, but the assembler can. monitor.mk tells make of the dependency. */
#define EMBED(name, file)                                \
    __asm__(".pushsection .rodata\n" #name ":\n"         \
            ".incbin \"daemon/monitor/page/" file "\"\n" \
            ".byte 0\n"                                  \
            ".popsection");                              \
    extern const char(name)[] __attribute__((visibility("hidden")))

EMBED(index_html, "index.html");
EMBED(icon_svg, "icon.svg");
EMBED(page_css, "page.css");
EMBED(page_js, "page.js");
EMBED(panels_js, "panels.js");
EMBED(plan_js, "plan.js");
EMBED(symbols_js, "symbols.js");
EMBED(view_js, "view.js");

#define SCRIPT "text/javascript; charset=utf-8"

static const struct page_file files[] = {
    {"/", "text/html; charset=utf-8", index_html},
    {"/icon.svg", "image/svg+xml", icon_svg},
    {"/page.css", "text/css; charset=utf-8", page_css},
    {"/page.js", SCRIPT, page_js},
    {"/panels.js", SCRIPT, panels_js},
    {"/plan.js", SCRIPT, plan_js},
    {"/symbols.js", SCRIPT, symbols_js},
    {"/view.js", SCRIPT, view_js},
};

const struct page_file *page_file(const char *path)
{
    for (size_t i = 0; i < COUNT_OF(files); i++)
        if (strcmp(path, files[i].path) == 0)
            return &files[i];
    return NULL;
}
