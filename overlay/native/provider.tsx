import {
  createContext,
  useContext,
  useEffect,
  useMemo,
  useRef,
  useState,
  type ReactNode,
} from 'react'
import { View, type GestureResponderEvent } from 'react-native'
import { touchedFiber } from '../source/react-internals/touches.ts'
import { recorder, startFlightRecorder } from './device/flight-recorder.ts'
import { pollServer } from './session/poll-server.ts'
import { isEnabled, isSubmitOnly, type PinloopNativeProps } from './session/options.ts'
import { loadShake } from './device/optional-packages.ts'
import { createFeedbackSession, type FeedbackSession } from './session/feedback-session.ts'
import { Sheet } from './ui/sheet.tsx'

/** A touch that moves further than this many points is a scroll, not a tap. */
const TAP_SLOP = 12
const FILL = { flex: 1 }

/** Lets an app open and close Pinloop from its own UI. The functions do nothing if Pinloop is disabled. */
export type NativeControls = {
  enabled: boolean
  open: () => void
  showNotes: () => void
  close: () => void
}

const Controls = createContext<NativeControls>({
  enabled: false,
  open() {},
  showNotes() {},
  close() {},
})

export const usePinloopNative = (): NativeControls => useContext(Controls)

type TouchAreaProps = { session: FeedbackSession; children: ReactNode }

/** Reports taps on the app. While picking it intercepts them, and while recording it lets them reach the app too. */
function TouchArea({ session, children }: TouchAreaProps): ReactNode {
  const start = useRef({ x: 0, y: 0 })
  function onEnd(event: GestureResponderEvent): void {
    const { pageX, pageY } = event.nativeEvent
    if (Math.hypot(pageX - start.current.x, pageY - start.current.y) <= TAP_SLOP)
      void session.touch(touchedFiber(event))
  }
  return (
    <View
      testID="pinloop-app"
      style={FILL}
      onStartShouldSetResponderCapture={() => session.get().stage.name === 'picking'}
      onTouchStart={({ nativeEvent: { pageX: x, pageY: y } }) => void (start.current = { x, y })}
      onTouchEnd={onEnd}
    >
      {children}
    </View>
  )
}

function Provider(props: PinloopNativeProps): ReactNode {
  const { children, triggers = ['button', 'shake'], screen, wrap = [] } = props
  const [{ session, configure }] = useState(() => {
    let latest = props
    return {
      session: createFeedbackSession(() => latest),
      configure: (next: PinloopNativeProps) => void (latest = next),
    }
  })
  const [wrapped, shakes] = [wrap.join(), triggers.includes('shake')]
  useEffect(() => configure(props))
  useEffect(() => startFlightRecorder(wrapped.split(',').filter(Boolean) as typeof wrap), [wrapped])
  useEffect(() => {
    if (screen) recorder.add('navigation', [screen])
  }, [screen])
  useEffect(() => {
    const stop = pollServer(session)
    return () => (stop(), session.show('closed'))
  }, [session])
  useEffect(() => {
    const shaking = shakes ? loadShake()?.addListener(() => void session.open()) : undefined
    return () => shaking?.remove()
  }, [session, shakes])
  const controls = useMemo(
    () => ({
      enabled: true,
      open: () => void session.open(),
      showNotes: () => session.show('notes'),
      close: () => session.show('closed'),
    }),
    [session],
  )
  return (
    <Controls.Provider value={controls}>
      <View style={FILL}>
        <TouchArea session={session}>{children}</TouchArea>
        <Sheet
          session={session}
          hasButton={triggers.includes('button')}
          isSubmitOnly={isSubmitOnly(props)}
        />
      </View>
    </Controls.Provider>
  )
}

/** The component to wrap a React Native app in. If Pinloop is disabled, it renders only its children. */
export function PinloopNative(props: PinloopNativeProps): ReactNode {
  return isEnabled(props) ? <Provider {...props} /> : props.children
}
