import { defineConfig } from 'rolldown'
import {
  emitConfigSchema,
  emitLicences,
  keepSonnerOutOfHead,
  stylesAsText,
} from './build/plugins.ts'
import manifest from './package.json' with { type: 'json' }

// Every other package is bundled: loaded file by file, they would take most of a command's time.
const installed = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })

export default defineConfig([
  {
    input: { lift: 'overlay/source/lift.ts' },
    plugins: [emitConfigSchema],
    output: { dir: 'dist', minify: true },
  },
  {
    input: { vite: 'plugin/index.ts', cli: 'cli/main.ts' },
    platform: 'node',
    // The CommonJS build of jsonc-parser hides its imports from bundlers.
    resolve: { mainFields: ['module', 'main'] },
    external: (id) => installed.some((name) => id === name || id.startsWith(`${name}/`)),
    plugins: [emitLicences],
    output: { dir: 'dist/node', cleanDir: true },
  },
  {
    input: { loader: 'overlay/loader.ts' },
    platform: 'browser',
    // A renderer of its own: the app's React, its tree and its DevTools never see the overlay.
    resolve: {
      alias: {
        'react/jsx-runtime': 'preact/compat/jsx-runtime',
        'react-dom/client': 'preact/compat/client',
        'react-dom': 'preact/compat',
        react: 'preact/compat',
      },
    },
    transform: { target: 'es2022', define: { 'process.env.NODE_ENV': '"production"' } },
    checks: { moduleLevelDirective: false },
    preserveEntrySignatures: 'allow-extension',
    plugins: [stylesAsText, keepSonnerOutOfHead, emitLicences],
    output: { dir: 'dist/overlay', cleanDir: true, minify: true },
  },
])
