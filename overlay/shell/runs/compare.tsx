import { ArrowLeft } from 'lucide-react'
import { useEffect, useRef, useState, type ReactNode } from 'react'
import { SHELL_PATH } from '../../../model/routes.ts'
import type { Run } from '../../../model/runs/run.ts'
import { Button, Select } from '../../components/controls.tsx'
import { Pending } from '../parts/placeholders.tsx'
import { useResource, useShell } from '../state/hooks.ts'
import { goTo } from '../state/route.ts'
import { isFramePosition, type FramePosition } from './frame-sync.ts'

function postPosition(frame: HTMLIFrameElement, position: Omit<FramePosition, 'pinloop'>): void {
  frame.contentWindow?.postMessage({ ...position, pinloop: true }, new URL(frame.src).origin)
}

/** Syncs a side-by-side iframe's route and scrolling. Injects the script for that, unless a run's preview has it. */
function startFrameSync(frame: HTMLIFrameElement): void {
  const script = frame.contentDocument?.createElement('script')
  if (!script) return postPosition(frame, {})
  Object.assign(script, {
    type: 'module',
    src: `${SHELL_PATH}shell/in-step.js`,
    onload: () => postPosition(frame, {}),
  })
  frame.contentDocument?.head.append(script)
}

type SideProps = { name: string; route: { current: string } }

/** One side of the comparison: the preview of the run with this name, or the original app if the name is empty. */
function Side({ name, route }: SideProps): ReactNode {
  const { app, actions } = useShell()
  const [address, setAddress] = useState<string | null>()
  useEffect(() => {
    const origin =
      name === '' && app !== null ? Promise.resolve(location.origin) : actions.preview(name, true)
    void origin.then((url) => setAddress(url && url + route.current))
  }, [actions, app, name, route])
  if (!address)
    return <Pending error={address === null ? 'Its preview did not start.' : undefined} />
  return (
    <iframe
      name={`pinloop ${name}`}
      title={name || 'Original'}
      src={address}
      onLoad={(event) => startFrameSync(event.currentTarget)}
    />
  )
}

function Sides({ run, runs, start }: { run: Run; runs: Run[]; start: string }): ReactNode {
  const [names, setNames] = useState(['', run.name])
  const [displayedRoute, setDisplayedRoute] = useState(start)
  const route = useRef(start)
  const stage = useRef<HTMLDivElement>(null)
  useEffect(() => {
    function relay({ source, data }: MessageEvent): void {
      const frames = [...(stage.current?.querySelectorAll('iframe') ?? [])]
      if (!isFramePosition(data) || !frames.some(({ contentWindow }) => contentWindow === source))
        return
      if (data.route === route.current || (data.route && !data.route.startsWith('/'))) return
      if (data.route) setDisplayedRoute((route.current = data.route))
      for (const frame of frames) if (frame.contentWindow !== source) postPosition(frame, data)
    }
    addEventListener('message', relay)
    return () => removeEventListener('message', relay)
  }, [])
  const options = [['', 'Original'] as const, ...runs.map(({ name }) => [name, name] as const)]
  return (
    <div className="view">
      <div className="bar">
        <Button icon={ArrowLeft} label="Back to the run" onPress={() => goTo('runs', run.name)} />
        <h2>Side by side</h2>
        <code>{displayedRoute}</code>
        <span className="muted">Route and scroll stay in step.</span>
      </div>
      <div ref={stage} className="sides">
        {names.map((name, index) => (
          <section key={index}>
            <Select
              label={index === 0 ? 'Left' : 'Right'}
              value={name}
              options={options}
              onChange={(next) => setNames(names.with(index, next))}
            />
            <Side key={name} name={name} route={route} />
          </section>
        ))}
      </div>
    </div>
  )
}

/** Shows the original app and a run's preview side by side, starting on the page of the run's first note. */
export function Compare({ run, runs }: { run: Run; runs: Run[] }): ReactNode {
  const { app } = useShell()
  const query = { run: run.name, limit: 50 }
  const { value, error } = useResource('GET /annotations', query, { key: '' })
  if (!value) return <Pending error={error} />
  const path = value.annotations.find(({ page }) => page)?.page?.path ?? app ?? '/'
  return <Sides run={run} runs={runs} start={`/${path.replace(/^\//, '')}`} />
}
