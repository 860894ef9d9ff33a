import { defineConfig, type RolldownOptions } from 'rolldown'
import {
  emitSchemas,
  emitLicences,
  containSnapdom,
  removeDebugLogging,
  preservePageMargins,
  removeSonnerHeadStyles,
  aliasReactToPreact,
  plainRequire,
  stylesAsText,
} from './build/plugins.ts'
import manifest from './package.json' with { type: 'json' }

// Every other package is bundled: loaded file by file, they would take most of a command's time.
// So are Zod and Kysely, which are named there only because the published types refer to them.
const installed = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }).filter(
  (name) => name !== 'zod' && name !== 'kysely',
)

function browserBundle(input: Record<string, string>, dir: string): RolldownOptions {
  return {
    input,
    platform: 'browser',
    transform: { target: 'es2022', define: { 'process.env.NODE_ENV': 'process.env.NODE_ENV' } },
    checks: { moduleLevelDirective: false },
    preserveEntrySignatures: 'allow-extension',
    plugins: [
      aliasReactToPreact,
      stylesAsText,
      removeSonnerHeadStyles,
      containSnapdom,
      preservePageMargins,
      emitLicences,
    ],
    output: {
      dir,
      cleanDir: true,
      minify: true,
      // The licences are in a file beside the bundle.
      comments: false,
      banner: ({ name }) => (name === 'react' ? '"use client"' : ''),
    },
  }
}

export default defineConfig([
  {
    input: { lift: 'overlay/source/lift.ts' },
    plugins: [emitSchemas],
    output: { dir: 'dist', minify: true, comments: false },
  },
  ...['probe', 'widget', 'microphone'].map((name): RolldownOptions => ({
    input: { [name]: `overlay/entries/${name}.ts` },
    platform: 'browser',
    output: { dir: 'dist', format: 'iife', minify: true, comments: false },
  })),
  {
    input: { index: 'overlay/native/index.ts' },
    platform: 'neutral',
    external: /^(react|@react-native)/,
    transform: { target: 'es2020' },
    resolve: { mainFields: ['module', 'main'] },
    plugins: [plainRequire, emitLicences],
    output: { dir: 'dist/native', cleanDir: true, polyfillRequire: false, codeSplitting: false },
  },
  {
    input: {
      vite: 'plugin/vite/index.ts',
      cli: 'cli/main.ts',
      server: 'server/index.ts',
      supervisor: 'runner/previews/supervisor.ts',
    },
    platform: 'node',
    // The CommonJS build of jsonc-parser hides its imports from bundlers.
    resolve: { mainFields: ['module', 'main'] },
    external: (id) => installed.some((name) => id === name || id.startsWith(`${name}/`)),
    plugins: [removeDebugLogging, emitLicences],
    // Less to parse makes each command start sooner. Names stay, for stack traces.
    output: { dir: 'dist/node', cleanDir: true, comments: false, minify: { mangle: false } },
  },
  // Served by the dev server.
  browserBundle({ loader: 'overlay/entries/loader.ts' }, 'dist/overlay'),
  browserBundle(
    { shell: 'overlay/entries/shell.ts', 'in-step': 'overlay/entries/in-step.ts' },
    'dist/shell',
  ),
  // Imported by apps, whose own bundlers take it from there.
  browserBundle(
    {
      index: 'overlay/entries/index.ts',
      react: 'overlay/entries/react.ts',
      register: 'overlay/entries/register.ts',
      staging: 'overlay/entries/staging.ts',
    },
    'dist/browser',
  ),
])
