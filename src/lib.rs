mod render;
mod view;
