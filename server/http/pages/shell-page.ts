import type { Page } from './static-scripts.ts'

const ICON = `data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 16 16'%3E%3Cpath fill='%235b4be1' d='M1 15V8a7 7 0 1 1 7 7z'/%3E%3C/svg%3E`

const htmlOf = (mount: string): string => `<!doctype html>
<html lang="en">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>Pinloop</title>
<link rel="icon" href="${ICON}">
<script type="module" src="${mount}/shell/shell.js"></script>
<body></body>
</html>`

/** Builds the review shell's page. Framing is forbidden, to prevent clickjacking of the owner's buttons. */
export function shellPage(mount: string): Page {
  const headers = {
    'content-type': 'text/html; charset=utf-8',
    'cache-control': 'no-cache',
    'content-security-policy':
      "script-src 'self'; object-src 'none'; base-uri 'none'; frame-ancestors 'none'",
  }
  return { status: 200, headers, body: htmlOf(mount) }
}
