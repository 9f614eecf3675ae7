#include "daemon/monitor/page_files.h"

#include "codec/base.h"
#include "daemon/base/embed.h"

#include <string.h>

/* monitor.mk tells make of these files. */
#define FOLDER "daemon/monitor/page/"

EMBED(index_html, FOLDER "index.html");
EMBED(icon_svg, FOLDER "icon.svg");
EMBED(page_css, FOLDER "page.css");
EMBED(page_js, FOLDER "page.js");
EMBED(panels_js, FOLDER "panels.js");
EMBED(plan_js, FOLDER "plan.js");
EMBED(symbols_js, FOLDER "symbols.js");
EMBED(view_js, FOLDER "view.js");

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
