/** Guesses an element's source on pages whose JSX the plugin has not tagged. Loaded on demand. */
import { debugError } from '../../model/debug.ts'
import type { ProjectRoots } from '../../model/overlay-options.ts'
import type { Source } from '../../model/source.ts'
import { ancestry } from '../page/dom-tree.ts'
import type { SourceStack } from './source-stack.ts'
import { fiberOf } from './react-internals/fibers.ts'

/** Matches the properties that Vue, Svelte, Preact and Solid set on their DOM elements. */
const OTHER_FRAMEWORK = /^(__vueParentComponent|__svelte_meta|__k|\$\$\w+)$/

/** Makes a framework's file path relative to the project. It may be absolute, relative to Vite's root, or a URL. */
function fromProjectRoot(found: string, roots: ProjectRoots | undefined, view: Window): string {
  const path = found
    .replaceAll('\\', '/')
    .replace(/^\w+:\/\/[^/]*|\?.*/g, '')
    .replace(/^\/@fs/, '')
  if (roots && path.startsWith(`${roots.root}/`)) return path.slice(roots.root.length + 1)
  // Without the plugin the project root is unknown, so infer the path from the URL that the file was loaded from.
  const addresses = view.performance
    .getEntriesByType('resource')
    .map(({ name }) => new URL(name).pathname)
  const served = addresses.find((address) => address.length > 1 && path.endsWith(address))
  const relative = served?.slice(1) ?? path.replace(/^\.\/|^\/(?=(src|app)\/)/, '')
  return roots?.viteRoot && !relative.startsWith('/') ? `${roots.viteRoot}/${relative}` : relative
}

async function findFrames(element: Element): Promise<Source[]> {
  const ancestors = ancestry(element)
  const fiber = ancestors.map(fiberOf).find(Boolean)
  if (fiber) return (await import('./untagged-react.ts')).framesOf(fiber)
  const isOther = ancestors.some((it) =>
    Object.getOwnPropertyNames(it).some((key) => OTHER_FRAMEWORK.test(key)),
  )
  return isOther ? (await import('./other-frameworks.ts')).framesOf(element) : []
}

export async function guessStack(
  element: Element,
  roots: ProjectRoots | undefined,
): Promise<SourceStack> {
  const sourceStack = ((await findFrames(element).catch(debugError)) ?? [])
    .filter(({ filePath }) => filePath && !filePath.includes('node_modules'))
    .map((frame) => ({
      ...frame,
      filePath: fromProjectRoot(frame.filePath, roots, element.ownerDocument.defaultView ?? window),
    }))
  const names = sourceStack.flatMap(({ componentName }) => componentName ?? [])
  return { sourceStack, componentPath: names.filter((name, index) => name !== names[index - 1]) }
}
