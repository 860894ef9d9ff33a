import { ArrowLeft, ArrowRight, Monitor, RotateCw, Smartphone, Tablet } from 'lucide-react'
import { useEffect, useRef, useState, type ReactNode } from 'react'
import { Button } from '../components/controls.tsx'
import { useSessionState } from '../components/use-session-state.ts'
import { annotateFrame } from './framed-overlay.ts'

const ADDRESS_POLL_MS = 200

const WIDTHS = [
  { name: 'Phone', icon: Smartphone, width: '390px' },
  { name: 'Tablet', icon: Tablet, width: '820px' },
  { name: 'Desktop', icon: Monitor, width: '100%' },
]

/** Turns typed text into a URL on the shell's own web origin, so that the frame cannot be sent to another site. */
function toAddress(typed: string): string {
  const path = typed.trim().replace(/^[/\\]*(?!https?:)/, '/')
  const { pathname, search, hash } = new URL(path, location.origin)
  return location.origin + pathname + search + hash
}

function routeOf(frame: HTMLIFrameElement | null): string | undefined {
  const address = frame?.contentDocument?.location
  return address?.host ? address.pathname + address.search + address.hash : undefined
}

type Props = { home: string; isVisible: boolean; requestedRoute: string | undefined }

/** Shows the app in a frame, which stays loaded behind other views, so that the app does not lose its state. */
export function AppView({ home, isVisible, requestedRoute }: Props): ReactNode {
  const frame = useRef<HTMLIFrameElement>(null)
  const [route, setRoute] = useSessionState('shell:route')
  const [width, setWidth] = useSessionState('shell:width')
  const [typed, setTyped] = useState<string | null>(null)
  const [start, setStart] = useState<string>()
  if (isVisible && start === undefined) setStart(toAddress(requestedRoute ?? route ?? home))

  useEffect(() => {
    void annotateFrame(isVisible ? frame.current : null)
  }, [isVisible, start])
  useEffect(() => {
    const now = routeOf(frame.current)
    if (requestedRoute && now && now !== requestedRoute)
      frame.current?.setAttribute('src', toAddress(requestedRoute))
  }, [requestedRoute])
  // Poll the frame's address, since `pushState` fires no event.
  useEffect(() => {
    const timer = setInterval(() => {
      const now = routeOf(frame.current)
      if (now && now !== route) setRoute(now)
    }, ADDRESS_POLL_MS)
    return () => clearInterval(timer)
  })

  function go(event: { preventDefault: () => void }): void {
    event.preventDefault()
    frame.current?.setAttribute('src', toAddress(typed ?? route ?? home))
    frame.current?.focus()
  }

  return (
    <section className="view app-view" hidden={!isVisible} aria-label="App">
      <form className="bar" onSubmit={go}>
        <Button icon={ArrowLeft} label="Back" onPress={() => history.back()} />
        <Button icon={ArrowRight} label="Forward" onPress={() => history.forward()} />
        <Button
          icon={RotateCw}
          label="Reload"
          onPress={() => frame.current?.contentDocument?.location.reload()}
        />
        <input
          aria-label="Address"
          spellCheck={false}
          value={typed ?? route ?? home}
          onChange={(event) => setTyped(event.currentTarget.value)}
          onBlur={() => setTyped(null)}
        />
        {WIDTHS.map((it) => (
          <Button
            key={it.name}
            icon={it.icon}
            label={it.name}
            aria-pressed={it.width === (width ?? '100%')}
            onPress={() => setWidth(it.width)}
          />
        ))}
      </form>
      <div className="stage">
        {start && (
          <iframe ref={frame} title="The app" src={start} style={{ width: width ?? '100%' }} />
        )}
      </div>
    </section>
  )
}
