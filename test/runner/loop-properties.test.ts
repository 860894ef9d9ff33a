import { appendFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { annotationItem, editItem } from '../../model/runs/item.ts'
import { workingOrder } from '../../model/runs/working-order.ts'
import { ARTIFACTS, isDocumentArtifact } from '../../model/enums.ts'
import { readFeedback } from '../../runner/feedback/read-feedback.ts'
import { runLoop } from '../../runner/loop/loop.ts'
import { startRun } from '../../runner/loop/start-run.ts'
import { OWNER } from '../../server/access/caller.ts'
import { replyToAnnotation } from '../../server/operations/threads.ts'
import { findLayout } from '../../project/system/layout.ts'
import { openProject } from '../../project/project.ts'
import { addAnnotation } from '../../server/operations/write-annotations.ts'
import { annotation } from '../support/annotations.ts'
import { createSandbox } from '../support/sandbox.ts'

const FILES = {
  requirements: 'requirements.md',
  design: 'design.md',
  code: 'a.ts',
  general: 'notes.txt',
}

/** Generates a piece of feedback. `after` is the number of tasks that have started when it arrives. */
const arrival = fc.record({
  after: fc.oneof(fc.constant(0), fc.nat(8)),
  kind: fc.constantFrom('note', 'note', 'edit', 'reply'),
  artifact: fc.constantFrom(...ARTIFACTS),
  folder: fc.constantFrom('x', 'y'),
})
const answer = fc.record({
  outcome: fc.constantFrom('done', 'done', 'done', 'question', 'crash'),
  followUps: fc.constantFrom(0, 0, 1, 2),
})
const scene = (most) =>
  fc.record({
    arrivals: fc.array(arrival, { minLength: 2, maxLength: most, size: 'max' }),
    answers: fc.array(answer, { minLength: 1, maxLength: 6 }),
  })

const rankOf = ({ artifact, edit }) => ARTIFACTS.indexOf(artifact) * 2 + (edit ? 1 : 0)

function expectOrder(tasks) {
  for (const [index, task] of tasks.entries()) {
    const earlier = tasks.slice(0, index).filter(({ read }) => read === task.read)
    expect(Math.max(-1, ...earlier.map(rankOf))).toBeLessThanOrEqual(rankOf(task))
  }
}

test('for any feedback at any time, the loop keeps its order and its bound, and tries each item once', async () => {
  await fc.assert(
    fc.asyncProperty(scene(20), async ({ arrivals, answers }) => {
      const pending = new Map()
      const [tasks, offered] = [[], []]
      let [count, read] = [0, 0]
      const put = (item) => pending.set(item.id, item).get(item.id)
      const note = (fields) =>
        put(annotationItem(annotation({ id: `n${(count += 1)}`, ...fields })))
      const arrive = () => {
        for (const { kind, artifact, folder } of arrivals.filter(
          ({ after }) => after === tasks.length,
        )) {
          const path = `${folder}/${FILES[artifact]}`
          const answered = tasks.findLast((task) => task.annotation)
          if (kind === 'note') note({ artifact, file: { path } })
          else if (kind === 'edit' && isDocumentArtifact(artifact))
            put(editItem({ path, artifact, patch: String((count += 1)) }))
          else if (answered)
            put(annotationItem({ ...answered.annotation, note: String((count += 1)) }))
        }
      }
      arrive()
      await runLoop(
        {
          async read(number) {
            read = number
            offered.push(...pending.values())
            return workingOrder([...pending.values()])
          },
          async work({ id }) {
            const item = pending.get(id)
            const { outcome, followUps } = answers[tasks.length % answers.length]
            tasks.push({ ...item, read })
            if (outcome !== 'crash') pending.delete(id)
            arrive()
            const length = outcome === 'done' && item.artifact !== 'general' ? followUps : 0
            return {
              version: item.version,
              followUps: Array.from({ length }, () => note({ cause: id })),
            }
          },
        },
        new Set(),
      )

      expect(read).toBeLessThanOrEqual(4)
      expectOrder(tasks)
      expect(new Set(tasks.map(({ version }) => version)).size).toBe(tasks.length)
      for (const { id } of offered) expect(tasks.map((task) => task.id)).toContain(id)
      const untried = [...pending.values()].filter(
        ({ version }) => !tasks.some((task) => task.version === version),
      )
      expect(untried.length === 0 || read === 4).toBe(true)
      for (const task of tasks.filter(
        (it) => it.annotation?.cause && it.annotation.note === annotation().note,
      )) {
        const causes = tasks.filter(({ id }) => id === task.annotation.cause)
        expect(causes.map((cause) => cause.read + (cause.annotation?.cause ? 1 : 0))).toContain(
          task.read,
        )
      }
    }),
    { seed: 5, numRuns: 500 },
  )
})

async function play(sandbox, { arrivals, answers }) {
  const project = await openProject(findLayout(sandbox.root))
  const context = { project, caller: OWNER }
  const tasks = []
  const editedLines: { text: string; path: string; isItem: boolean }[] = []
  async function arrive() {
    for (const { kind, artifact, folder } of arrivals.filter(
      ({ after }) => after === tasks.length,
    )) {
      const path = `${folder}/${FILES[artifact]}`
      const id = tasks.findLast((task) => task.annotation)?.annotation.id
      if (kind === 'note')
        await addAnnotation.invoke(context, {
          note: 'Note',
          clientId: crypto.randomUUID(),
          file: { path },
        })
      else if (kind === 'reply' && id) await replyToAnnotation.invoke(context, { id, body: 'More' })
      else if (kind === 'edit') {
        const text = `edit ${editedLines.length}.`
        editedLines.push({ text, path, isItem: isDocumentArtifact(artifact) })
        sandbox.write({ [path]: `${text}\n${sandbox.read(path)}` })
      }
    }
  }
  const agent = {
    name: 'Agent',
    async perform(task, { worktree }) {
      const { outcome, followUps } = answers[tasks.length % answers.length]
      const { reads: read } = await project.store.getRun('run-1')
      tasks.push({ ...task, ...(task.annotation ?? task.edit), read, outcome })
      appendFileSync(
        join(worktree, task.role === 'code' ? 'made.ts' : 'tasks.md'),
        `task ${tasks.length}.\n`,
      )
      await arrive()
      if (outcome === 'crash') throw new Error('Crashed')
      return {
        outcome,
        summary: 'Said',
        followUps: Array(tasks.length < 6 ? followUps : 0).fill({ note: 'Follow' }),
      }
    },
  }
  try {
    await arrive()
    const run = (await (await startRun(project, {}, { agent }))?.finished)?.runs[0]
    return {
      run,
      tasks,
      editedLines,
      left: await readFeedback(project),
      all: await project.store.listAnnotations(),
    }
  } finally {
    await project.close()
  }
}

test('with real git and a real store, no item is lost and no change is made twice', async () => {
  await fc.assert(
    fc.asyncProperty(scene(8), async (played) => {
      const paths = ['x', 'y'].flatMap((folder) =>
        Object.values(FILES).map((name) => `${folder}/${name}`),
      )
      const sandbox = createSandbox(Object.fromEntries(paths.map((path) => [path, `${path}\n`])))
      vi.stubEnv('HOME', sandbox.env.HOME).stubEnv('XDG_STATE_HOME', sandbox.env.HOME)
      try {
        sandbox.commitAll()
        const { run, tasks, editedLines, left, all } = await play(sandbox, played)
        fc.pre(run !== undefined)
        expect([run.error, run.reads <= 4, run.remaining]).toEqual([null, true, left.summary.items])
        expectOrder(tasks)

        const versions = tasks.map(({ annotation: it, edit }) =>
          it
            ? `${it.id} ${it.messages.filter(({ author }) => author.kind === 'person').length}`
            : edit.patch,
        )
        expect(new Set(versions).size).toBe(tasks.length)
        const made = sandbox.git('diff', run.base, run.branch).match(/(?<=^\+task )\d+/gm) ?? []
        const done = tasks.flatMap(({ outcome, role }, index) =>
          outcome === 'done' && role !== 'general' ? index + 1 : [],
        )
        expect(made.map(Number).toSorted((a, b) => a - b)).toEqual(done)

        for (const { id, status, waitingOn, messages } of all) {
          const last = tasks.findLast((task) => task.annotation?.id === id)
          const isAnswered = messages.at(-1)?.author.kind === 'agent'
          const isPending = left.annotations.some((it) => it.id === id)
          expect(
            status === 'resolved'
              ? last.outcome === 'done'
              : waitingOn === 'person'
                ? isAnswered
                : isPending,
          ).toBe(true)
          expect(!isPending || last?.outcome === 'crash' || run.reads === 4).toBe(true)
        }
        for (const { text } of editedLines.filter(({ isItem }) => isItem)) {
          const carried = tasks.filter(
            ({ edit, outcome }) => outcome === 'done' && edit?.patch.includes(`+${text}`),
          )
          const pending = left.edits.filter(({ patch }) => patch.includes(`+${text}`))
          expect(carried.length + pending.length).toBe(1)
        }
      } finally {
        vi.unstubAllEnvs()
        sandbox.remove()
      }
    }),
    { seed: 5, numRuns: 10 },
  )
})
