//! Windows: a game that was double-clicked has no terminal to speak in, the input method must be kept from
//! the walking keys, and miniquad neither takes dropped files nor keeps the window's place through fullscreen.

use super::pointer::AbsolutePointer;
use super::window::Event;
use glam::Vec2;
use miniquad::window;
use std::cell::RefCell;
use std::io::IsTerminal;
use std::sync::OnceLock;
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::Graphics::Gdi::WindowFromDC;
use windows_sys::Win32::Graphics::OpenGL::wglGetCurrentDC;
use windows_sys::Win32::System::Console::{FreeConsole, GetConsoleProcessList};
use windows_sys::Win32::System::Power::{ES_DISPLAY_REQUIRED, SetThreadExecutionState};
use windows_sys::Win32::UI::Input::{
    GetRawInputData, HRAWINPUT, MOUSE_MOVE_ABSOLUTE, RAWINPUT, RAWINPUTHEADER, RID_INPUT, RIM_TYPEMOUSE,
};
use windows_sys::Win32::UI::Shell::{
    DefSubclassProc, DragAcceptFiles, DragFinish, DragQueryFileW, HDROP, SetWindowSubclass,
};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    DefWindowProcW, GetForegroundWindow, GetSystemMetrics, MB_ICONERROR, MB_TOPMOST, MessageBoxW, SM_CXSCREEN,
    SM_CYSCREEN, WM_DROPFILES, WM_INPUT,
};

thread_local! {
    static EVENTS: RefCell<Vec<Event>> = const { RefCell::new(Vec::new()) };
    static POINTER: RefCell<AbsolutePointer> = RefCell::default();
}

/// Sees the window's messages before miniquad does, and takes dropped files and absolute pointers from it.
unsafe extern "system" fn intercept(
    window: HWND,
    message: u32,
    word: WPARAM,
    long: LPARAM,
    _: usize,
    _: usize,
) -> LRESULT {
    // SAFETY: host boundary. Each message's arguments are read as its documentation says.
    unsafe {
        if message == WM_DROPFILES {
            take_drop(word as HDROP);
            return 0;
        }
        if message == WM_INPUT
            && let Some(position) = absolute_position(long as HRAWINPUT)
        {
            let motion = POINTER.with_borrow_mut(|pointer| pointer.moved_to(position));
            EVENTS.with_borrow_mut(|events| events.push(Event::Motion(motion)));
            return DefWindowProcW(window, message, word, long);
        }
        DefSubclassProc(window, message, word, long)
    }
}

unsafe fn take_drop(drop: HDROP) {
    let mut name = vec![0; 1 << 15];
    // SAFETY: host boundary. The drop is a message's own, and each name is given the capacity that is stated.
    unsafe {
        for index in 0..DragQueryFileW(drop, u32::MAX, std::ptr::null_mut(), 0) {
            let length = DragQueryFileW(drop, index, name.as_mut_ptr(), name.len() as u32);
            let path = String::from_utf16_lossy(&name[..length as usize]);
            EVENTS.with_borrow_mut(|events| events.push(Event::Dropped(path)));
        }
        DragFinish(drop);
    }
}

/// The pixel that raw input names, if it comes from an absolute pointer. Those count 65,535 across the screen.
unsafe fn absolute_position(handle: HRAWINPUT) -> Option<Vec2> {
    let mut size = size_of::<RAWINPUT>() as u32;
    // SAFETY: host boundary. The input is a message's own, the buffer has the size that is stated, and its header says
    // which of the union's fields it has.
    unsafe {
        let mut input: RAWINPUT = std::mem::zeroed();
        let read =
            GetRawInputData(handle, RID_INPUT, (&raw mut input).cast(), &mut size, size_of::<RAWINPUTHEADER>() as u32);
        let mouse = input.data.mouse;
        if read == u32::MAX || input.header.dwType != RIM_TYPEMOUSE || mouse.usFlags & MOUSE_MOVE_ABSOLUTE == 0 {
            return None;
        }
        let screen = Vec2::from([SM_CXSCREEN, SM_CYSCREEN].map(|side| GetSystemMetrics(side) as f32));
        Some(Vec2::new(mouse.lLastX as f32, mouse.lLastY as f32) / 65535.0 * screen)
    }
}

/// Whether messages go to a console that was made for this program alone, and so vanishes with it.
pub fn is_double_clicked() -> bool {
    static OWN: OnceLock<bool> = OnceLock::new();
    // SAFETY: host boundary. The list has the capacity that is stated.
    *OWN.get_or_init(|| {
        std::io::stderr().is_terminal() && unsafe { GetConsoleProcessList([0; 2].as_mut_ptr(), 2) } == 1
    })
}

/// Shows a message in a box, and waits for it to be closed.
pub fn alert(message: &str) {
    let [text, title] = [message, "Farwood has stopped"].map(|text| text.encode_utf16().chain([0]).collect::<Vec<_>>());
    // SAFETY: host boundary. Both strings end in a zero and outlive the call.
    unsafe { MessageBoxW(std::ptr::null_mut(), text.as_ptr(), title.as_ptr(), MB_ICONERROR | MB_TOPMOST) };
}

#[derive(Default)]
pub struct Window {
    /// The size and position to go back to.
    size: (f32, f32),
    position: (u32, u32),
}

impl Window {
    pub fn attach() -> Self {
        window::set_ime_enabled(false);
        // SAFETY: host boundary. The context is current, so its window is ours, and `intercept` lives as long as the
        // program.
        unsafe {
            let handle = WindowFromDC(wglGetCurrentDC());
            DragAcceptFiles(handle, SetWindowSubclass(handle, Some(intercept), 0, 0));
        }
        if is_double_clicked() {
            // SAFETY: host boundary. It takes no arguments.
            unsafe { FreeConsole() };
        }
        Self::default()
    }

    pub fn has_own_input(&self) -> bool {
        false
    }

    pub fn poll(&mut self, handle: impl FnMut(Event)) {
        EVENTS.take().into_iter().for_each(handle);
    }

    pub fn has_focus(&self) -> bool {
        // SAFETY: host boundary. The context is current, and the handles are only compared.
        let [ours, front] = unsafe { [WindowFromDC(wglGetCurrentDC()), GetForegroundWindow()] };
        front.is_null() || front == ours
    }

    pub fn is_hidden(&self) -> bool {
        false
    }

    pub fn reset_idle_timer(&mut self) {
        // SAFETY: host boundary. It takes only a flag.
        unsafe { SetThreadExecutionState(ES_DISPLAY_REQUIRED) };
    }

    pub fn toggle_fullscreen(&mut self, on: bool) {
        window::set_fullscreen(on);
        if on {
            self.size = window::screen_size();
            self.position = window::get_window_position();
        } else {
            let (width, height) = self.size;
            let (left, top) = self.position;
            window::set_window_size(width as u32, height as u32);
            window::set_window_position(left, top);
        }
    }
}
