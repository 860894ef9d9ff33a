import { afterEach, expect } from 'vitest'
import { inspect, sharedApp, textAt, type AppSpec } from './fixture-app.ts'
import { withBrowser } from './page.ts'

export const retext =
  (after, all?) =>
  (_, { element }) => ({ kind: 'retext', before: element.text, after, all })

export const remove = (all?) => () => ({ kind: 'remove', all })

export const restyle = (values, all?) => async (element) => {
  const changes = []
  for (const [property, after] of Object.entries(values))
    changes.push({ property, before: await styleOf(element, property), after })
  return { kind: 'restyle', changes, all }
}

export const move = (to) => async (element) => {
  const from = await element.evaluate((it) => [...it.parentElement.children].indexOf(it))
  const rect = await element.boundingBox()
  const slot = (index) => ({ parent: { selector: 'parent', source: null }, index, rect })
  return { kind: 'move', from: slot(from), to: slot(to) }
}

export const styleOf = (element, property) =>
  element.evaluate((it, name) => getComputedStyle(it).getPropertyValue(name), property)

/**
 * Saves a gesture through the API, with the target that the page reports for `selector`. Returns the
 * annotation's id.
 */
export async function addGesture(page, server, selector, gestureFor, fields = {}) {
  const target = await inspect(page, selector)
  const gesture = await gestureFor(page.locator(selector).first(), target)
  const note = { clientId: crypto.randomUUID(), page: { path: '/' }, targets: [target], gesture }
  const answer = await server.api('POST', '/annotations', { ...note, ...fields })
  expect(answer.status, answer.text).toBeLessThan(300)
  return answer.json().id
}

/** The changed lines of the checkout, without their indentation. */
export const changedLines = (sandbox) =>
  (sandbox.git('diff', '--unified=0').match(/^[+-](?!\+\+ |-- ).*/gm) ?? []).map((it) =>
    it.replace(/^(.)\s*/, '$1 ').trim(),
  )

/** Shares one app in a git repository across a test file. Its files are restored after each test. */
export function editedApp(spec: AppSpec) {
  const openPage = withBrowser()
  const app = sharedApp(
    { stack: 'styling', ...spec, files: { '.gitignore': 'node_modules\n', ...spec.files } },
    (sandbox) => sandbox.commitAll(),
  )
  /** Waits for Vite's watcher to notice a write. Until then, Vite serves the old module. */
  const settle = () => new Promise((resolve) => setTimeout(resolve, 150))
  afterEach(async () => {
    if (!app.sandbox.git('status', '--porcelain')) return
    app.sandbox.git('checkout', '.')
    await settle()
  })
  const open = () => openPage(app.server.url)
  const apply = async (id) => {
    const { status, json } = await app.server.api('POST', `/annotations/${id}/apply`, {})
    return { status, reason: json().error?.message ?? '', lines: changedLines(app.sandbox) }
  }
  return Object.assign(app, {
    open,
    apply,
    /** Applies a gesture to the source. The returned `page` receives the change by hot update. */
    async change(selector, gestureFor) {
      const page = await open()
      const id = await addGesture(page, app.server, selector, gestureFor)
      return { page, id, ...(await apply(id)) }
    },
    async originsOf(selector) {
      const id = await addGesture(await open(), app.server, selector, () => null, { note: 'Look' })
      return (await app.sandbox.json('show', id)).targets[0].origins
    },
    /** Formats a source position as its file's path plus the rest of its line. */
    written: (place) => `${place.filePath} ${textAt(app.sandbox, place).split('\n')[0]}`,
  })
}
