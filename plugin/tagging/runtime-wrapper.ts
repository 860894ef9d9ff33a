import { LIFT_MODULE } from './tag-file.ts'

export const WRAPPER_PREFIX = 'virtual:pinloop/runtime/'

const RUNTIME_IMPORT = /(\bimport\s*\{[^}]*\}\s*from\s*)(["'])([^"'\n]+\/jsx(?:-dev)?-runtime)\2/g

// Encodes text for a module id with no `%`, `/` or `.`, because Vite decodes or rewrites ids that contain them.
const encode = (text: string): string =>
  encodeURIComponent(text).replaceAll('%', '~').replaceAll('.', '~2E')
const decode = (text: string): string => decodeURIComponent(text.replaceAll('~', '%'))

/**
 * Redirects compiled code's imports of a JSX runtime to Pinloop's wrapper for that runtime. With a `fileId`, the
 * wrapper takes source positions from the compiler. Returns null if there is no such import.
 */
export function importWrappers(code: string, fileId = ''): string | null {
  const wrapped = code.replace(
    RUNTIME_IMPORT,
    // The runtime's name stays in a comment, because React's plugins search for it to detect JSX in a `.js` file.
    (_, start: string, _quote, runtime: string) =>
      `${start}"${WRAPPER_PREFIX}${encode(runtime)},${fileId}"/*${runtime}*/`,
  )
  return wrapped === code ? null : wrapped
}

export function wrapperSource(specifier: string): string {
  const [encoded = '', fileId = ''] = specifier.slice(WRAPPER_PREFIX.length).split(',')
  const runtime = decode(encoded)
  const names = runtime.endsWith('-dev-runtime') ? ['jsxDEV'] : ['jsx', 'jsxs']
  return [
    `import{Fragment,${names.map((name) => `${name} as _${name}`).join()}}from${JSON.stringify(runtime)}`,
    `import{lift}from"${LIFT_MODULE}"`,
    'export{Fragment}',
    ...names.map((name) => `export const ${name}=lift(_${name},"${fileId}")`),
  ].join(';')
}
