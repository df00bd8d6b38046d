//! The subscription's page and the dialogs, through a browser without JavaScript.

mod buttons;
mod confirming;
mod forms;
mod page;
mod shop;
