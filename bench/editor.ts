import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { execaSync } from 'execa'
import type { Page } from 'playwright-core'
import type { EditPreview } from '../model/annotations/origins.ts'
import type { Target } from '../model/annotations/target.ts'
import type { Row } from './statistics.ts'
import { styleCases, textCases, type EditorCase } from './editor-cases.ts'
import {
  FIRST_QUIET_MS,
  loadPage,
  loadReference,
  openDeterministicPage,
  type ElementState,
} from './editor-page.ts'
import { createApiPost, startServer, type BenchContext, type Post } from './dev-servers.ts'

type Outcome = { result: 'alone' | 'all' | 'left'; wrong?: string; isWritten: boolean }

/**
 * Returns a test for whether a text appears in the app's source, between quotes or tags, with or without its digits. It
 * is a plain search, independent of the built-in editor.
 */
export function createSourceSearch(app: string): (text: string) => boolean {
  const files = execaSync('git', ['ls-files', '-z', '*.js', '*.jsx', '*.ts', '*.tsx', '*.json'], {
    cwd: app,
  }).stdout.split('\0')
  const source = files
    .filter((it) => it && !/\.test\.|lock|package\.json/.test(it))
    .map((it) => readFileSync(join(app, it), 'utf8'))
    .join('\n')
  const literals = new Set(source.split(/["'`<>{}]/).map((it) => it.replace(/\s+/g, ' ').trim()))
  return (text) =>
    /\p{L}/u.test(text) &&
    [text, text.replace(/\d+/g, '').trim()].some((it) => it.length > 1 && literals.has(it))
}

export function inspectAll(page: Page, cases: EditorCase[]): Promise<Target[]> {
  return page.evaluate(
    async (indexes) => {
      const targets = []
      for (const index of indexes) {
        const element = Reflect.get(window, 'benchElements')[index]
        const target = await window.pinloop!.inspect(element)
        const texts = target.rendering?.texts.map(({ text }) => text).join(' ') ?? ''
        // A target's text is truncated, but a text gesture needs the whole text.
        targets.push(
          target.element.text.endsWith('…')
            ? { ...target, element: { ...target.element, text: texts } }
            : target,
        )
      }
      return targets
    },
    cases.map(({ index }) => index),
  )
}

type Visit = { page: Page; url: string; post: Post; before: ElementState[] }

/**
 * Applies one change, checks the page and undoes the change. Changes only this element if the editor can, and otherwise
 * all elements that share its source.
 */
async function tryCase(
  { page, url, post, before }: Visit,
  it: EditorCase,
  target: Target,
): Promise<Omit<Outcome, 'isWritten'>> {
  const gesture = it.gestureFor(target)
  const preview = await post<EditPreview>('/gestures/preview', { target, gesture })
  if (preview.reason) return { result: 'left' }
  const all = !preview.onlyThis
  const note = {
    clientId: crypto.randomUUID(),
    page: { path: '/' },
    targets: [target],
    gesture: { ...gesture, all },
  }
  const { id } = await post<{ id: string }>('/annotations', note)
  await page.goto('about:blank')
  await post(`/annotations/${id}/apply`)
  try {
    let wrong = it.judge(before, await loadPage(page, url, before.length - 10), all)
    // A mismatch is checked again with a longer wait, because a page that was read too early also looks wrong.
    wrong &&= it.judge(before, await loadPage(page, url, before.length - 10, FIRST_QUIET_MS), all)
    return {
      result: all ? 'all' : 'alone',
      wrong: wrong && `${url} ${JSON.stringify(gesture)}: ${wrong}`,
    }
  } finally {
    await page.goto('about:blank')
    await post('/undo')
    await post(`/annotations/${id}/delete`)
  }
}

function toRow(measure: string, outcomes: Outcome[], target: number): Row {
  const written = outcomes.filter((it) => it.isWritten || it.result !== 'left')
  const count = (result: Outcome['result']): number =>
    written.filter((it) => it.result === result).length
  const wrong = outcomes.flatMap((it) => it.wrong ?? [])
  const share = (100 * (count('alone') + count('all'))) / written.length
  return {
    measure,
    pinloop: `${count('alone')} alone, ${count('all')} with "all of them"`,
    baseline:
      written.length < outcomes.length
        ? `${written.length} in the source, of ${outcomes.length}`
        : `${written.length} tried`,
    result: `${share.toFixed(1)}%, ${wrong.length} wrong`,
    target: `${target}%, none wrong`,
    met: share >= target && wrong.length === 0,
  }
}

/**
 * Measures the share of texts and styles that the built-in editor changes correctly. It edits the app's files and
 * undoes each edit, so the app must be a git repository.
 */
export async function* editor({ app, pages, browser }: BenchContext): AsyncGenerator<Row> {
  if (pages.length === 0) return
  const server = await startServer(app, 'pinloop')
  const [post, isWritten] = [createApiPost(app, server.url), createSourceSearch(app)]
  const page = await openDeterministicPage(browser)
  const [texts, styles]: Outcome[][] = [[], []]
  try {
    for (const path of pages) {
      const url = new URL(path, server.url).href
      const before = await loadReference(page, url)
      const [ofText, ofStyle] = [textCases(before), styleCases(before)]
      const targets = await inspectAll(page, [...ofText, ...ofStyle])
      for (const [at, it] of [...ofText, ...ofStyle].entries()) {
        const outcome = await tryCase({ page, url, post, before }, it, targets[at])
        if (outcome.wrong) console.error(outcome.wrong)
        if (at < ofText.length)
          texts.push({ ...outcome, isWritten: isWritten(before[it.index].text) })
        else styles.push({ ...outcome, isWritten: true })
      }
      console.error(`${path}: ${ofText.length} texts, ${ofStyle.length} styles`)
    }
  } finally {
    await page.close()
    await server.stop()
  }
  yield toRow('Texts changed with no model', texts, 90)
  yield toRow('Styles changed with no model', styles, 85)
}
